#pragma once

#include "problem/neighbours.hpp"

namespace hk {

// Roads are the edges that a tour is meant to use. Some users give the others a huge cost instead
// of leaving them out. Such a matrix has no cost in the middle third of its range and many above
// it, and the edges of `tree`, which is the least 1-tree, all lie below it.
//
// Returns a cost that every road, and no other edge, stays below. Often that is infinity.
double road_ceiling(const Problem& problem, std::span<const Edge> tree);

// Each city's edges that are not mandatory and cost less than `ceiling`, in rising order of the
// other end. Multipliers, if given, are in cost units and count as part of the cost.
Candidates list_roads(const Problem& problem, double ceiling, std::span<const double> theta = {});

// Whether `tour` is not empty, and has only roads.
bool keeps_to_roads(const Problem& problem, const Tour& tour, double ceiling);

}  // namespace hk

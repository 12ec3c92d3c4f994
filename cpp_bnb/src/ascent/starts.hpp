#pragma once

#include "problem/neighbours.hpp"

namespace hk {

// Minus the cost from one city, as weights: the best multipliers for cities on a line or along a
// tree, and nearly so for a city far from all others. An ascent barely reaches those. Empty if that
// city lacks an edge.
std::vector<double> radial_start(const Problem& problem);

// Whether the cities' two nearest neighbours mostly lie far from each other, as on a lattice or
// where a tour must alternate between two sets. A tour then has few ways to make up for a surplus
// on one side, and the multipliers of the cheapest assignment are worth their cost.
bool has_few_triangles(const Problem& problem, const Candidates& nearest);

}  // namespace hk

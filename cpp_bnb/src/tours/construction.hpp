#pragma once

#include "problem/links.hpp"
#include "problem/neighbours.hpp"

namespace hk {

using RankedEdges = std::vector<std::pair<double, Edge>>;
std::vector<Edge> in_order(RankedEdges ranked);  // the lowest rank first
std::vector<Edge> cheapest_first(const Problem& problem, const Candidates& candidates,
                                 Control& control);

// Takes the mandatory edges, then each of `preferred` that fits, and chains the paths that
// result, nearest end first, or along a curve once time is up. The tour may use missing edges.
Tour greedy_tour(const Problem& problem, std::span<const Edge> preferred, Control& control);

// Improves `base` with those regions in which `donor` differs from it and is shorter.
Tour merge_tours(const Problem& problem, const Tour& base, const Tour& donor, Control& control);

// Each city's predecessor and successor.
Links tour_neighbours(const Tour& tour);

}  // namespace hk

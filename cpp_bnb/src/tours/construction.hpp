#pragma once

#include "problem/problem.hpp"
#include "support/control.hpp"

namespace hk {

// Takes the mandatory edges, then each of `preferred` that fits, and chains the paths that
// result, nearest end first, or along a curve once time is up. The tour may use missing edges.
Tour greedy_tour(const Problem& problem, std::span<const Edge> preferred, Control& control);

// Improves `base` with those regions in which `donor` differs from it and is shorter.
Tour merge_tours(const Problem& problem, const Tour& base, const Tour& donor);

// Each city's predecessor and successor.
std::vector<std::array<int, 2>> tour_neighbours(const Tour& tour);

}  // namespace hk

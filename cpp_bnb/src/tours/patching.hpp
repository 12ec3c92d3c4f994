#pragma once

#include "problem/problem.hpp"

namespace hk {

// Joins the cycles of an assignment into a tour of the split problem (Karp, 1979): the smallest
// cycle and another swap two successors, where that costs least. Empty if some cycle cannot.
Tour patched_tour(const Problem& problem, std::span<const Edge> picks);

}  // namespace hk

#pragma once

#include "problem/neighbours.hpp"

namespace hk {

// A typical edge's weight above the cheapest, from a 1-tree without multipliers.
double edge_scale(const Problem& problem, std::span<const Edge> tree, const Candidates& nearest);

}  // namespace hk

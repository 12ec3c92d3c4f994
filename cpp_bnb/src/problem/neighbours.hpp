#pragma once

#include "problem/kd_tree.hpp"
#include "problem/problem.hpp"
#include "support/control.hpp"

namespace hk {

using Candidates = std::vector<std::vector<int>>;  // for each city, the most promising first

struct Neighbourhood {
  Candidates nearest;          // allowed edges only; empty for the cities not reached before a stop
  Cost bound;                  // valid: every city pays half of its two cheapest edges
  std::optional<KdTree> tree;  // that found them, unless there is a matrix
};

Neighbourhood find_neighbours(const Problem& problem, int per_city, Control& control);
// The same as if there were no other cities.
Neighbourhood find_neighbours_among(const Problem& problem, std::span<const int> cities,
                                    int per_city, Control& control);

// Whether a pass over the cities should end here. A first tour is worth some milliseconds past
// the limit, so the first few thousand are always let through.
bool too_late_for(int city, const Problem& problem, Control& control);

// Orders the cities so that each lies near the one before. Without coordinates, it does nothing.
void sort_along_curve(const Costs& costs, std::vector<int>& cities);

}  // namespace hk

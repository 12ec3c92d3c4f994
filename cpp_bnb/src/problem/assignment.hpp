#pragma once

#include "problem/problem.hpp"
#include "support/control.hpp"

namespace hk {

// The cheapest way to give each city its edges, with no regard for subtours. Each city picks as
// many others as it lacks mandatory edges, and is picked as often. Counting a pick as half an edge
// makes this the fractional 2-matching. In a split problem only the departures pick, and their
// picks are whole edges.
//
// It is often as dear as the shortest tour where costs are far from symmetric, and it sees at once
// what an ascent barely finds: that a tour cannot alternate between two sets of unequal size.
struct Assignment {
  // If there is one: the picks, each from its picker.
  std::vector<Edge> picks;
  // Multipliers, in cost units, with which every 1-tree bounds at least the assignment's cost.
  // If there is no assignment, they are -1, 0 or 1, and adding any multiple of them to the
  // multipliers adds at least as much to each 1-tree's bound.
  std::vector<double> theta;
  bool exists;
};

// Nothing if the search was stopped.
std::optional<Assignment> cheapest_assignment(const Problem& problem, Control& control);

}  // namespace hk

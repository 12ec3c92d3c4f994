#pragma once

#include "problem/problem.hpp"
#include "support/control.hpp"

namespace hk {

// The cheapest way to give each place of a split problem a successor, with no regard for subtours.
// Where costs are far from symmetric, it is often as dear as the shortest tour.
struct Assignment {
  std::vector<int> successor;
  // For the arrivals and then the departures, in cost units. No allowed step costs less than the
  // sum at its ends, so their negatives are multipliers that bound at least as well.
  std::vector<double> potential;
};

// Nothing if there is no assignment, or if the search was stopped.
std::optional<Assignment> cheapest_assignment(const Problem& problem, Control& control);

// The costs from a place's departure to each arrival: infinite for a step that no tour may take.
void step_costs(const Problem& problem, int place, std::vector<double>& costs);

}  // namespace hk

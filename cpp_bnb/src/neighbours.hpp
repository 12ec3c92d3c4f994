#pragma once

#include "control.hpp"
#include "problem.hpp"

namespace hk {

using Candidates = std::vector<std::vector<int>>;  // for each city, the most promising first

struct Neighbourhood {
  Candidates nearest;  // allowed edges only; empty for the cities not reached before a stop
  Cost bound;          // valid: every city pays half of its two cheapest edges
};

// Uses a k-d tree where there is no matrix.
Neighbourhood find_neighbours(const Problem& problem, int per_city, Control& control);

}  // namespace hk

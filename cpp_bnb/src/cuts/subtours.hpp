#pragma once

#include "problem/graph.hpp"
#include "support/random.hpp"

namespace hk {

// Sets of cities that less than 2 - `least_violation` of the flow leaves. It merges sets, each time
// the two with the most flow between them, and keeps those on the way that are violated.
std::vector<std::vector<int>> violated_subtours(const Graph& graph, std::span<const float> flow,
                                                float least_violation, Random& random);

}  // namespace hk

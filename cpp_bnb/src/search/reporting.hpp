#pragma once

#include "state/context.hpp"

namespace hk {

// Prices the node afresh, in scratch space of its own, so that watching changes nothing in the
// search. An empty `flow` stands for that of the 1-tree.
NodeReport report_on(const Context& context, const Node& node, std::span<const float> flow,
                     bool is_open);

// For each edge of the node's graph that is not forbidden, its place in the report.
std::vector<int> places_in_report(const Node& node);

}  // namespace hk

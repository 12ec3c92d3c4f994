#pragma once

#include "state/context.hpp"
#include "trees/dendrogram.hpp"

namespace hk {

// Turns the multipliers of a 1-tree into a start for the primal-dual ascent, which knows no trees.
//
// The tree's hierarchy holds the prices of the subtour constraints: a cluster that forms well
// before it merges has a moat of that width around it. The wide moats become cuts of the node, and
// the multipliers move so that an edge's reduced cost is about its marginal cost against the tree.
void spell_out_subtours(const Context& context, const Dendrogram& hierarchy, Node& node);

}  // namespace hk

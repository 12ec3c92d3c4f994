#pragma once

#include "guidance/multiplier_model.hpp"
#include "trees/dense_graph.hpp"

namespace hk {

// The live edges of `node`, or with null, all allowed edges.
DenseGraph as_matrix(const Problem& problem, const Node* node);

// The answer of a model that has none, which the search discards.
void decline(std::span<double> theta);

}  // namespace hk

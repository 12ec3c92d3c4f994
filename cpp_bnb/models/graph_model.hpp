#pragma once

#include "guidance/multiplier_model.hpp"
#include "trees/dense_graph.hpp"

namespace hk {

// A network that reads a node as a cost matrix.
class GraphModel : public MultiplierModel {
 public:
  static constexpr int kMostCities = 3000;

  // Answers NaN, which the search discards, for more cities or where there is no 1-tree.
  void multipliers(const Problem& problem, const Node* node, Control& control,
                   std::span<double> theta) const final;

 protected:
  // `tree` is the 1-tree at multipliers zero.
  virtual void predict(const Problem& problem, const DenseGraph& graph, const OneTree& tree,
                       Control& control, std::span<double> theta) const = 0;
};

}  // namespace hk

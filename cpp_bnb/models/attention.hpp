#pragma once

#include "graph_model.hpp"
#include "layers.hpp"

namespace hk {

// The paper's network and features; hkdist/learning/attention.py is its PyTorch twin.
class AttentionModel : public GraphModel {
 public:
  // `positions` has an x and a y for each city.
  AttentionModel(const Parameters& parameters, Table positions);

 private:
  struct Layer {
    Linear message, edge_message, ends, edge;
  };
  void predict(const Problem& problem, const DenseGraph& graph, const OneTree& tree,
               Control& control, std::span<double> theta) const override;

  Table positions_;
  std::vector<Layer> layers_;
  std::vector<Linear> head_;
};

}  // namespace hk

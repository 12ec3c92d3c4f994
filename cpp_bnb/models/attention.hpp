#pragma once

#include "graph_model.hpp"
#include "layers.hpp"

namespace hk {

// The paper's network and features; hkdist/learning/attention.py is its PyTorch twin.
class AttentionModel : public MultiplierModel {
 public:
  // `positions` has an x and a y for each city.
  AttentionModel(const Parameters& parameters, Table positions);
  // Declines more than kMostDenseCities.
  void multipliers(const Problem& problem, const Node* node, Control& control,
                   std::span<double> theta) const override;

 private:
  struct Layer {
    Linear message, edge_message, ends, edge;
  };

  Table positions_;
  std::vector<Layer> layers_;
  std::vector<Linear> head_;
};

}  // namespace hk

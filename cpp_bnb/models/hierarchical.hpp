#pragma once

#include "graph_model.hpp"
#include "sketch.hpp"

namespace hk {

// The default network; hkdist/learning/hierarchical.py is its PyTorch twin, and explains it.
class HierarchicalModel : public MultiplierModel {
 public:
  // It looks at `trees` 1-trees: from 1 to as many as it was trained with.
  HierarchicalModel(const Parameters& parameters, int trees);
  // Past kMostDenseCities, it sees a sparse graph, in time that is about linear.
  void multipliers(const Problem& problem, const Node* node, Control& control,
                   std::span<double> theta) const override;

 private:
  struct Layer {
    Linear ends, link, mix, back;
  };
  void predict(const ModelGraph& graph, Control& control, std::span<double> theta) const;
  void refine(const Sketch& sketch, const Layer& layer, Control& control, Table& state) const;
  void steer(const ModelGraph& graph, const Sketch& sketch, const Table& state,
             std::vector<float> outputs, Control& control, std::span<double> theta) const;

  int trees_;
  Linear embed_, first_, context_, listen_, recur_, step_;
  Table clock_;
  std::vector<Layer> layers_;
};

}  // namespace hk

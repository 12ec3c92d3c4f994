#pragma once

#include "graph_model.hpp"
#include "sketch.hpp"

namespace hk {

// The default network; hkdist/learning/hierarchical.py is its PyTorch twin, and explains it.
class HierarchicalModel : public GraphModel {
 public:
  // It looks at `trees` 1-trees: from 1 to as many as it was trained with.
  HierarchicalModel(const Parameters& parameters, int trees);

 private:
  struct Layer {
    Linear ends, link, mix, back;
  };
  void predict(const Problem& problem, const DenseGraph& graph, const OneTree& tree,
               Control& control, std::span<double> theta) const override;
  Table refine(const Sketch& sketch, const Layer& layer, const Table& state) const;
  void steer(const DenseGraph& graph, const Sketch& sketch, const Table& state,
             std::vector<float> outputs, Control& control, std::span<double> theta) const;

  int trees_;
  Linear embed_, first_, context_, listen_, recur_, step_;
  Table clock_;
  std::vector<Layer> layers_;
};

}  // namespace hk

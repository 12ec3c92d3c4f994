#pragma once

#include "support/control.hpp"
#include "trees/model_graph.hpp"
#include "trees/pricing.hpp"

namespace hk {

// A ModelGraph for instances whose matrix would be too large. It is for one thread.
class SparseGraph final : public ModelGraph {
 public:
  // The live edges of `node`. For the root, which is null, it takes each city's nearest neighbours,
  // the bridges between clusters, and every edge of the special city.
  SparseGraph(const Problem& problem, const Node* node, Control& control);

  Row edges_at(int city) const override {
    return {{cities_.data() + start_[city], cities_.data() + start_[city + 1]},
            costs_.data() + start_[city]};
  }
  double cost(int u, int v) const override;
  OneTree one_tree(std::span<const double> theta) const override;

 private:
  const Units& units_;
  mutable Node node_;
  mutable Pricing pricing_;
  std::vector<int> start_, cities_;
  std::vector<double> costs_;
};

}  // namespace hk

#pragma once

#include "layers.hpp"
#include "state/hooks.hpp"

namespace hk {

// The rule for the root's first ascent, and the network that then ranks the edges.
// hkdist/learning/ascent.py is the network's PyTorch twin, and explains it.
class AscentModel {
 public:
  static constexpr int kRuleWeights = sizeof(RuleWeights) / sizeof(float);
  // Throws unless there are kRuleWeights of them.
  static RuleWeights read_rule(std::span<const float> weights);

  explicit AscentModel(const Parameters& parameters);

  const RuleWeights& rule() const { return rule_; }
  // The log-odds of each edge; none once `control` is stopped.
  std::vector<float> rank(const EdgeFeatures& features, Control& control) const;

 private:
  struct Layer {
    Linear gather, scatter, own;
  };
  RuleWeights rule_;
  Linear embed_, score_;
  std::vector<Layer> layers_;
};

}  // namespace hk

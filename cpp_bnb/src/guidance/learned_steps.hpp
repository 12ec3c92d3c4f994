#pragma once

#include "guidance/city_features.hpp"
#include "state/context.hpp"

namespace hk {

// Lets a policy set the length of each city's steps in the ascent that follows new cuts. Most
// multipliers are about right by then, and their steps would only add noise.
class LearnedSteps {
 public:
  explicit LearnedSteps(Context& context) : context_(context) {}

  // The node's cuts from `first_new` on have just been added.
  void plan(const Node& node, std::span<const float> flow, const CityFeatures& around,
            int first_new);
  // A factor for each city; empty without a plan.
  std::span<const float> factors() const { return factors_; }
  // Around an ascent. Finishing notes how far each multiplier went, and ends the plan.
  void start(const Node& node) { start_ = node.theta; }
  void finish(const Node& node);

 private:
  struct Signals {
    float moved, pushed, strained;
  };
  bool learned() const { return context_.options.learned_steps && context_.hooks.predict; }
  bool wanted() const { return learned() || context_.hooks.on_outcome; }

  Context& context_;
  std::vector<double> start_;
  std::vector<float> factors_, moved_;
  std::vector<Signals> own_, near_, far_;
  std::vector<Features> features_;
};

}  // namespace hk

#pragma once

#include <bitset>

#include "state/context.hpp"
#include "support/random.hpp"

namespace hk {

// Orders violated inequalities, so that those taken together promise much and overlap little. The
// promise comes from the policy if there is one, and else from a rule.
class CutChoice {
 public:
  struct Offer {
    int number;  // the caller's
    float violation, merit;
    std::bitset<256> parts, cities;  // hashed: its columns, and the cities of its dominoes
    Features features;               // only for a policy or a rollout
    float factor = 1;
    float price = 0;  // the multiplier to start from, in typical edges
  };
  // The last features are this class's own: they change with what has been taken.
  static constexpr int kGivenFeatures = kChoiceFeatures - 4;

  CutChoice(Context& context, std::uint64_t seed) : context_(context), random_(seed) {}

  bool learned() const { return context_.options.learned_cuts && context_.hooks.predict; }
  bool wants_features() const { return learned() || context_.hooks.on_outcome; }

  void start(std::vector<Offer>& offers);
  // The most promising offer that is left, or null.
  const Offer* next();
  // The offer has become the node's last cut.
  void take(const Offer& offer, const Node& node);
  // After an ascent: tells a rollout how the cuts that were taken have fared.
  void report(const Node& node);

 private:
  struct Trial {
    std::shared_ptr<const Inequality> inequality;
    Features features;
    float violation;
    std::vector<Decision> decisions;
    int ascents;
  };
  float promise(Offer& offer);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Random random_;
  std::vector<std::pair<float, Offer*>> heap_;
  std::vector<const Offer*> taken_;
  std::bitset<256> parts_, cities_;
  float first_promise_ = 0;
  std::vector<Trial> trials_;
};

}  // namespace hk

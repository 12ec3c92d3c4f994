#include "search/root_plan.hpp"

namespace hk {

// The tour that follows a large root's first ascent is far better than a polished greedy one. But
// it may come too late: past a short limit, or after some seconds.
bool needs_early_tour(const Context& context) {
  constexpr double kSafeSeconds = 1e-4;  // for each city; the tour takes about a third of that
  const int n = context.problem.size();
  const Options& options = context.options;
  if (n <= kLarge || !options.guided_search) return n > 1000;
  return n > kHuge || context.problem.costs().effort() > 1 || options.time_limit < kSafeSeconds * n;
}

AscentPlan ascent_by_hand(const Context& context) {
  const Tuning& tuning = context.options.tuning;
  const int steps = tuning.core_steps * (context.problem.size() > 1000 ? 3 : 1);
  return {steps, tuning.core_stride, tuning.core_ending};
}

AscentPlan first_ascent(const Context& context) {
  const Options& options = context.options;
  const RuleWeights* rule = context.hooks.ascent_rule;
  if (!rule || options.ascent != AscentRule::kMomentum) return ascent_by_hand(context);
  return {options.tuning.rule_steps, 1, 1, rule};
}

}  // namespace hk

#include "search/root_plan.hpp"

#include <cmath>

namespace hk {

// The tour that follows a large root's first ascent is far better than a polished greedy one. But
// it may come too late: past a short limit, or after some seconds.
bool needs_early_tour(const Context& context) {
  constexpr double kSafeSeconds = 1e-4;  // for each city; the tour takes about a third of that
  const int n = context.problem.size();
  const Options& options = context.options;
  if (n <= kLarge || !options.guided_search) return n > kSmall;
  return n > kHuge || context.problem.costs().effort() > 1 || options.time_limit < kSafeSeconds * n;
}

AscentPlan ascent_by_hand(const Context& context) {
  const Tuning& tuning = context.options.tuning;
  const int steps = tuning.core_steps * (context.problem.size() > kSmall ? 3 : 1);
  return {steps, tuning.core_stride, tuning.core_ending};
}

AscentPlan first_ascent(const Context& context) {
  const Options& options = context.options;
  const RuleWeights* rule = context.hooks.ascent_rule;
  if (!rule || options.ascent != AscentRule::kMomentum) return ascent_by_hand(context);
  return {options.tuning.rule_steps, 1, 1, rule};
}

RoundPlan first_round(const Context& context, Scope scope) {
  const Tuning& tuning = context.options.tuning;
  const int n = context.problem.size();
  const auto steps = [&](double for_100_cities) {
    return static_cast<int>(for_100_cities * std::pow(n / 100.0, tuning.steps_power));
  };
  const double handover = tuning.handover_work;
  if (context.options.ascent == AscentRule::kSubgradient) return {scope, {}, handover, true};
  if (scope == Scope::kRoot)
    return {scope, {steps(tuning.root_steps), tuning.root_stride, tuning.root_ending}, handover};
  return {
      scope, {steps(tuning.node_steps), tuning.node_stride, tuning.node_ending}, handover, true};
}

}  // namespace hk

#include "search/climbers.hpp"

#include <cmath>

namespace hk {

// Falls back on all live edges if the working set has no 1-tree.
double TreeClimber::probe(Node& node, AscentPlan plan) {
  plan.stride *= node.pace;
  for (;;) {
    if (relaxation.load(node)) {
      const double estimate = ascent.run(*node.graph, plan, learned_steps.factors());
      relaxation.store(node, ascent.best_point());
      if (estimate < kInfinity) return estimate;
    }
    if (std::ranges::find(node.state, EdgeState::kParked) == node.state.end()) return kInfinity;
    std::ranges::replace(node.state, EdgeState::kParked, EdgeState::kFree);
  }
}

double TreeClimber::climb(Node& node, const AscentPlan& plan, std::vector<float>& flow) {
  learned_steps.start(node);
  const double estimate = probe(node, plan);
  learned_steps.finish(node);
  flow.assign(node.graph->size(), 0);
  if (!(estimate < kInfinity)) return estimate;
  ascent.export_flow(flow);
  separation_.choice.report(node);
  if (ascent.success() > tuning_.good_ascent_gain) {
    node.pace = std::min(node.pace * (1 + tuning_.pace_up), 1e9);
  } else if (ascent.success() <= 0) {
    node.pace = std::max(node.pace / (1 + tuning_.pace_down), tuning_.least_pace);
  } else {
    node.pace = std::pow(node.pace, 1 / (1 + tuning_.pace_return));
  }
  return estimate;
}

int TreeClimber::trials_worth(double levels) const {
  const double trials =
      std::min(tuning_.least_trials + tuning_.trials_per_level * levels, tuning_.most_trials);
  return static_cast<int>(trials * (context_.policy_branches() ? tuning_.learned_trial_share : 1));
}

double PrimalDualClimber::climb(Node& node, const AscentPlan&, std::vector<float>& flow) {
  for (int pass = 1;; ++pass) {
    program_.load(node);
    ascent_.start(node.pace);
    ascent_.run(tuning_.flow_steps);
    ascent_.store(0, node);
    node.pace = ascent_.pace(0);
    flow = node.flow;
    const double estimate = ascent_.estimate(0);
    const bool is_pruned = estimate > static_cast<double>(context_.incumbent.threshold());
    if (is_pruned || pass == 2 || context_.control.stopped()) return estimate;
    separation_.add_subtours(node, flow);
  }
}

void PrimalDualClimber::start_trials(const Node& node, std::span<const int> edges) {
  program_.load(node);
  trials_.start(node.pace);
  for (int lane = 0; lane < SlicedMatrix::kLanes; ++lane)
    trials_.fix(lane, edges[lane / 2 % count(edges)], lane % 2);
  trials_.run(tuning_.flow_trial_steps);
}

double PrimalDualClimber::try_child(Node& child, int rank, int side) {
  trials_.store(2 * rank + side, child);
  return trials_.estimate(2 * rank + side);
}

}  // namespace hk

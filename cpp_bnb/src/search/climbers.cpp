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
  edges_ = edges;
  pace_ = node.pace;
  tried_ = 0;
}

int PrimalDualClimber::trials_worth(double levels) const {
  const double batches = std::min(tuning_.batches_per_level * levels, tuning_.most_batches);
  return kBatch * std::max(1, static_cast<int>(batches + 0.5));
}

// Ranks come in order.
std::optional<Climber::Pair> PrimalDualClimber::preview(int rank) {
  if (rank / kBatch == count(batches_)) batches_.emplace_back(context_, program_);
  auto& batch = batches_[rank / kBatch];
  if (rank == tried_) {
    batch.start(pace_);
    for (int lane = 0; lane < 2 * kBatch; ++lane)
      batch.fix(lane, edges_[(rank + lane / 2) % count(edges_)], lane % 2);
    batch.run(tuning_.flow_trial_steps);
    tried_ += kBatch;
  }
  return Pair{batch.estimate(rank % kBatch * 2), batch.estimate(rank % kBatch * 2 + 1)};
}

double PrimalDualClimber::try_child(Node& child, int rank, int side) {
  const auto& batch = batches_[rank / kBatch];
  const int lane = rank % kBatch * 2 + side;
  batch.store(lane, child);
  return batch.estimate(lane);
}

std::int64_t PrimalDualClimber::work() const {
  std::int64_t total = program_.work() + ascent_.work();
  for (const auto& batch : batches_) total += batch.work();
  return total;
}

}  // namespace hk

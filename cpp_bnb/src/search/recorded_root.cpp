#include "search/recorded_root.hpp"

#include "search/thinning.hpp"

namespace hk {
namespace {

RecordedRoot::Climb in_cost_units(const Units& units, Weight bound, std::vector<double> theta) {
  for (double& value : theta) value = units.cost(static_cast<double>(units.multiplier(value)));
  const double cost = units.cost(static_cast<double>(bound));
  return {.bound = bound < kInfiniteWeight ? cost : kInfinity, .theta = std::move(theta)};
}

}  // namespace

RecordedRoot::RecordedRoot(const Problem& problem)
    : problem_(problem),
      before_(
          in_cost_units(problem.units(), kInfiniteWeight, std::vector<double>(problem.size()))) {
  if (problem.contradictory()) return;
  Options options;
  options.local_search = options.integer_pruning = false;
  const Hooks hooks;
  Context context(problem, options, hooks);
  ProofLog proof(context);
  Bounding bounding(context, proof, 0);
  Primal primal(context, 0);
  Thinning thinning(context, bounding, primal);
  if (!thinning.prepare()) {
    before_ = in_cost_units(context.units, thinning.bound(), thinning.theta());
    return;
  }
  start_ = thinning.core_node();
  hierarchy_ = thinning.hierarchy();
  edge_scale_ = context.edge_scale;
}

RecordedRoot::Climb RecordedRoot::climb(const Tuning& tuning, const RuleWeights* rule) const {
  if (!start_) return before_;
  Options options;
  options.tuning = tuning;
  options.integer_pruning = false;
  Hooks hooks;
  hooks.ascent_rule = rule;
  Context context(problem_, options, hooks);
  context.edge_scale = edge_scale_;
  ProofLog proof(context);
  Bounding bounding(context, proof, 0);
  Node node = *start_;

  const double began = context.control.seconds();
  bounding.choose_clusters(node, hierarchy_, tuning.first_heaviest_cluster);
  bounding.climb(node, first_ascent(context));
  const double seconds = context.control.seconds() - began;

  CompletePricing complete(context, false);
  const Weight bound = complete.evaluate(node.theta, {}, node.graph->edges).value();
  Climb climb = in_cost_units(context.units, bound, node.theta);
  climb.seconds = seconds;
  return climb;
}

}  // namespace hk

#include "search/worker.hpp"

#include <utility>

#include "guidance/ask_model.hpp"
#include "search/reporting.hpp"
#include "search/root.hpp"
#include "search/root_plan.hpp"

namespace hk {

Worker::Worker(Context& context, PseudoCosts& pseudo_costs, ProofLog& proof, int index)
    : context_(context),
      bounding_(context, proof, scramble(context.options.seed) + 2 * index),
      primal_(context, scramble(context.options.seed) + 2 * index + 1),
      branching_(context, bounding_, pseudo_costs) {}

// Chooses the multipliers that the node starts from.
bool Worker::prepare(Node& node) {
  if (node.depth() == 0) return bounding_.propagate(node);  // Thinning has asked the model
  if (!bounding_.drop_dominated(node)) return false;
  if (!context_.options.inherit_multipliers && !bounding_.last_theta().empty())
    node.theta = bounding_.last_theta();
  std::optional<std::vector<double>> predicted = ask_model(context_, &node);
  if (!predicted) return true;
  const Weight own = context_.options.guard_model ? bounding_.pricing().evaluate(node) : kNoWeight;
  node.theta.swap(*predicted);
  if (own != kNoWeight && bounding_.pricing().evaluate(node) < own) node.theta.swap(*predicted);
  return true;
}

// Local search gets a share of the work done on bounds, so that easy instances stay quick. The
// share falls while it finds nothing.
void Worker::search_for_tours(const Proved& proved) {
  const auto& [node, pricing] = proved;
  if (!context_.options.local_search) return;
  const auto bounding_work = static_cast<double>(bounding_.work());
  const double recent =
      (static_cast<double>(work_at_last_tour_) + tuning_.grace_work * node.graph->cities) /
      bounding_work;
  const double share = std::clamp(recent, tuning_.least_primal_share, 1.0);
  bool improved = false;
  const std::int64_t before = primal_.work();
  if (static_cast<double>(follow_work_) > share * bounding_work) return;
  if (context_.options.guided_search) {
    primal_.guide(node, bounding_.flow(), pricing);
    improved = primal_.follow();
  } else {
    improved = primal_.polish(20);
  }
  follow_work_ += primal_.work() - before;
  const bool is_long_root = node.depth() == 0 && node.method == Method::kPrimalDual;
  if (context_.options.guided_search && is_long_root && context_.options.threads > 1) {
    root_helper_.brief(primal_);  // the other threads have no nodes yet
  } else if (context_.options.guided_search &&
             bounding_work > tuning_.explore_after * node.graph->cities) {
    improved |= primal_.explore(
        follow_work_ + static_cast<std::int64_t>(share * bounding_work * tuning_.explore_share));
  }
  if (improved) work_at_last_tour_ = bounding_.work();
}

// Rounds, for as long as they close a fair share of the gap.
bool Worker::bound_branch(Node& node) {
  RoundPlan plan = first_round(context_, Scope::kBranch);
  // Such a node mostly comes from a trial, whose flow is good enough to cut at once.
  plan.separate =
      node.method == Method::kPrimalDual && context_.options.branching == BranchRule::kStrong;
  if (plan.separate && !bounding_.begin(node)) return false;
  plan.stars = true;
  for (int rounds = 1; !context_.control.stopped(); ++rounds) {
    const double before = node.estimate;
    if (!bounding_.round(node, plan, tours_)) return false;
    if (context_.options.ascent == AscentRule::kSubgradient) break;
    const double gap = static_cast<double>(context_.incumbent.threshold()) - node.estimate;
    const double stall =
        node.method == Method::kTrees ? tuning_.node_stall : tuning_.flow_node_stall;
    const bool has_stalled = node.estimate - before <= stall * gap || rounds >= 20;
    if (rounds >= tuning_.least_node_rounds && has_stalled) break;
    plan.separate = true;
    plan.chunk_size = rounds == 1 ? tuning_.node_chunk : 0;
  }
  return true;
}

Successors Worker::process(Node node, Solution& solution) {
  node.parent_visit = std::exchange(node.visit, context_.visits++);
  const std::int64_t climbs_before = bounding_.climbs();
  bool open = prepare(node);
  if (open && context_.hooks.on_node && !context_.hooks.on_node(node)) {
    context_.control.stop(Stop::kInterrupted);
  }
  if (node.depth() == 0) {
    open = Root(context_, bounding_, solution).bound(node, open, tours_);
    root_helper_.dismiss();
  } else if (open) {
    open = bound_branch(node);
  }
  if (context_.hooks.on_bounded) {
    std::span<const float> flow;  // without a climb, the one at hand is another node's
    if (bounding_.climbs() > climbs_before) flow = bounding_.flow();
    if (!context_.hooks.on_bounded(report_on(context_, node, flow, open)))
      context_.control.stop(Stop::kInterrupted);
  }
  if (!open) return Successors::pruned();
  if (context_.control.stopped()) return Successors::unfinished(std::move(node));
  return branching_.split(node);
}

void Worker::run(Frontier& frontier, Solution& solution) {
  while (std::optional<Node> node = frontier.take()) {
    const Weight bound = node->bound;
    frontier.replace(bound, process(std::move(*node), solution));
  }
}

}  // namespace hk

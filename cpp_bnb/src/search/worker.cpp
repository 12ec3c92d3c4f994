#include "search/worker.hpp"

#include <cmath>
#include <utility>

#include "guidance/ask_model.hpp"
#include "search/root_schedule.hpp"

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
  if (!context_.options.inherit_multipliers && !last_theta_.empty()) node.theta = last_theta_;
  std::optional<std::vector<double>> predicted = ask_model(context_, &node);
  if (!predicted) return true;
  const Weight own = context_.options.guard_model ? bounding_.pricing().evaluate(node) : kNoWeight;
  node.theta.swap(*predicted);
  if (own != kNoWeight && bounding_.pricing().evaluate(node) < own) node.theta.swap(*predicted);
  return true;
}

// Local search gets a share of the work done on bounds, so that easy instances stay quick. The
// share falls while it finds nothing.
void Worker::search_for_tours(const Node& node) {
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
    primal_.guide(node, bounding_.flow(), bounding_.pricing());
    improved = primal_.follow();
  } else {
    improved = primal_.polish(20);
  }
  follow_work_ += primal_.work() - before;
  if (context_.options.guided_search && bounding_work > tuning_.explore_after * node.graph->cities)
    improved |= primal_.explore(
        follow_work_ + static_cast<std::int64_t>(share * bounding_work * tuning_.explore_share));
  if (improved) work_at_last_tour_ = bounding_.work();
}

bool Worker::round(Node& node, const AscentPlan& plan, bool force) {
  if (node.depth() == 0) {
    bounding_.climb_root(node, plan);
  } else {
    bounding_.climb(node, plan);
  }
  if (!context_.options.inherit_multipliers) last_theta_ = node.theta;
  if (!bounding_.prove(node)) return false;
  node.estimate = static_cast<double>(bounding_.pricing().bound());
  if (node.depth() == 0) context_.incumbent.raise_bound(node.bound);
  if (context_.control.stopped()) return true;
  if (!bounding_.filter(node, force)) return false;
  const bool is_long = static_cast<double>(bounding_.work()) > tuning_.handover_work;
  if (!node.has_flow() && may_have_flow() && (wants_flow_ || is_long)) bounding_.start_flow(node);
  search_for_tours(node);
  if (node.bound > context_.incumbent.threshold()) return false;
  bounding_.compact_if_sparse(node);
  return true;
}

// Rounds of ascent and separation, for as long as they close a fair share of the gap.
bool Worker::bound_root(Node& node) {
  bounding_.forget_flow(node);
  if (!bounding_.prove(node) || !bounding_.filter(node, false)) return false;
  const double size = node.graph->cities / 100.0;
  const AscentPlan plan{static_cast<int>(tuning_.root_steps * std::pow(size, tuning_.steps_power)),
                        tuning_.root_stride, tuning_.root_ending};
  RootSchedule schedule(context_, may_have_flow());
  while (!context_.control.stopped()) {
    if (!round(node, plan, false)) return false;
    if (!schedule.record(node, bounding_.work())) break;
    wants_flow_ = schedule.wants_flow();
    if (schedule.chunk_size() > 0) take_certificate(node);  // which cannot state local cuts
    bounding_.separate(node);
    if (schedule.chunk_size() > 0)
      bounding_.add_local_cuts(node, schedule.chunk_size(), context_.options.threads);
  }
  return true;
}

void Worker::take_certificate(const Node& root) {
  if (std::exchange(is_certified_, true)) return;
  if (context_.options.certificate && !root.cuts.empty()) certificate_ = certify(context_, root);
}

// On a small instance a tree is so cheap that the primal-dual ascent never catches up.
bool Worker::may_have_flow() const {
  return context_.options.has_flow() && context_.problem.size() >= tuning_.least_flow_cities;
}

bool Worker::bound_node(Node& node) {
  const double size = node.graph->cities / 100.0;
  const AscentPlan plan{static_cast<int>(tuning_.node_steps * std::pow(size, tuning_.steps_power)),
                        tuning_.node_stride, tuning_.node_ending};
  for (int rounds = 1; !context_.control.stopped(); ++rounds) {
    const double before = node.estimate;
    if (!round(node, plan, true)) return false;
    const double gap = static_cast<double>(context_.incumbent.threshold()) - node.estimate;
    if (rounds >= tuning_.least_node_rounds &&
        (node.estimate - before <= tuning_.node_stall * gap || rounds >= 20))
      break;
    bounding_.separate(node);
    if (node.has_flow() && rounds == 1) bounding_.add_local_cuts(node, tuning_.node_chunk, 1);
  }
  return true;
}

Successors Worker::process(Node node) {
  const bool is_root = node.depth() == 0;
  bool open = prepare(node);
  if (open && context_.hooks.on_node && !context_.hooks.on_node(node)) {
    context_.control.stop(Stop::kInterrupted);
  }
  if (open && !context_.control.stopped()) {
    if (context_.options.ascent == AscentRule::kSubgradient) {
      open = round(node, {}, true);
    } else {
      open = is_root ? bound_root(node) : bound_node(node);
    }
  }
  if (is_root) {
    take_certificate(node);
    // Edges are made mandatory only now: that freezes multipliers which the certificate needs.
    if (open && !context_.control.stopped())
      open = bounding_.prove(node) && bounding_.filter(node, true) && bounding_.propagate(node);
    root_report_ = {open ? node.bound : kInfiniteWeight, node.live_edges(),
                    context_.control.seconds()};
  }
  if (!open) return Successors::pruned();
  if (context_.control.stopped()) return Successors::unfinished(std::move(node));
  return branching_.split(node);
}

void Worker::run(Frontier& frontier) {
  while (std::optional<Node> node = frontier.take()) {
    const Weight bound = node->bound;
    frontier.replace(bound, process(std::move(*node)));
  }
}

}  // namespace hk

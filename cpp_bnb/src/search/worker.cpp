#include "search/worker.hpp"

#include <cmath>

#include "guidance/ask_model.hpp"

namespace hk {

Worker::Worker(Context& context, PseudoCosts& pseudo_costs, int index)
    : context_(context),
      bounding_(context, scramble(context.options.seed) + 2 * index),
      primal_(context, scramble(context.options.seed) + 2 * index + 1),
      branching_(context, bounding_, pseudo_costs) {}

// Chooses the multipliers that the node starts from.
bool Worker::prepare(Node& node) {
  if (node.depth() == 0) return bounding_.propagate(node);  // Root has asked the model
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
  if (static_cast<double>(primal_.work()) > share * bounding_work) return;
  const bool improved = context_.options.guided_search
                            ? primal_.follow(node, bounding_.flow(), bounding_.pricing())
                            : primal_.polish(20);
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
  std::vector<double> history;
  const int window =
      static_cast<int>(tuning_.root_window * std::pow(size, tuning_.window_power) + 1);
  while (!context_.control.stopped()) {
    if (!round(node, plan, false)) return false;
    history.push_back(static_cast<double>(node.bound));
    const double gap = static_cast<double>(context_.incumbent.threshold()) - history.back();
    const int rounds = count(history);
    if (rounds > window &&
        history.back() - history[rounds - 1 - window] <=
            tuning_.root_stall * (gap + tuning_.root_gap_floor * context_.edge_scale))
      break;
    bounding_.separate(node);
  }
  return true;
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
    if (context_.options.certificate && !node.cuts.empty()) certificate_ = certify(context_, node);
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

#include "search/root.hpp"

#include <cmath>

#include "ascent/starts.hpp"
#include "guidance/ask_model.hpp"
#include "tours/patching.hpp"

namespace hk {

// Evaluates `theta` on all edges. False if that ends the search.
bool Root::check(std::vector<double> theta) {
  const std::optional<Weight> bound = complete_.evaluate(theta);
  if (!bound) return false;
  theta_ = theta;
  if (*bound > best_bound_) {
    best_bound_ = *bound;
    best_theta_ = theta;
    context_.incumbent.raise_bound(*bound);
  }
  if (*bound < kInfiniteWeight) {
    context_.incumbent.offer(tour_from_edges(context_.problem.size(), complete_.tree()));
  }
  return !closed() && !context_.control.stopped();
}

// The mean tree edge, without the longest tenth, which may only link far-off clusters.
void Root::choose_scale() {
  const Problem& problem = context_.problem;
  std::vector<double> costs;
  for (const auto [u, v] : complete_.tree()) {
    if (!problem.is_mandatory(u, v)) costs.push_back(problem.cost(u, v));
  }
  if (costs.empty()) return;
  std::ranges::sort(costs);
  const double cheapest = costs.front();
  double total = 0, scale = 0;
  for (int i = 0; i < count(costs) && (total == 0 || i < 0.9 * count(costs)); ++i) {
    total += costs[i] - cheapest;
    scale = total / (i + 1);
  }
  // Where tree edges cost much the same, as those at a hub do, the next dearer ones give the scale.
  double spread = 0;
  std::vector<double> rises;
  for (int city = 0; city < problem.size(); ++city) {
    double rise = 0, first_rise = 0;
    for (const int other : candidates_[city]) {
      rise = problem.cost(city, other) - cheapest;
      if (first_rise <= 0) first_rise = rise;
    }
    spread += rise / problem.size();
    if (first_rise > 0) rises.push_back(first_rise);
  }
  std::ranges::sort(rises);
  const double usual_rise = rises.empty() ? 0 : rises[rises.size() / 2];
  const double most = std::max(4 * scale + std::max(cheapest, 0.0) + 1, usual_rise / 2);
  scale = std::max({scale, std::min(0.2 * spread, most), 0.25});
  context_.edge_scale = scale * static_cast<double>(context_.units.one);
}

// Leaves the multipliers as they are, unless a guess gives the best bound so far.
bool Root::try_closed_forms(std::span<const Edge> plain_tree) {
  const Problem& problem = context_.problem;
  if (problem.size() > 3000) return true;  // a tree on all edges is too dear to spend on a guess
  const std::vector<double> start = theta_;
  const Weight before = best_bound_;
  for (const auto& theta : {chequered_start(problem, plain_tree, candidates_),
                            radial_start(problem), assignment_start()}) {
    if (!theta.empty() && !check(theta)) return false;
  }
  const std::vector<double> chosen = best_bound_ > before ? best_theta_ : start;
  return theta_ == chosen || check(chosen);
}

// For directed costs: the assignment's potentials as multipliers, and its cycles patched to a tour.
std::vector<double> Root::assignment_start() {
  const Problem& problem = context_.problem;
  std::optional<Assignment> found;
  if (problem.is_split()) found = cheapest_assignment(problem, context_.control);
  if (!found) return {};
  if (context_.options.local_search)
    context_.incumbent.offer(patched_tour(problem, found->successor));
  for (double& value : found->potential) value *= -static_cast<double>(context_.units.one);
  return found->potential;
}

bool Root::start_from_model() {
  const std::optional<std::vector<double>> predicted = ask_model(context_, nullptr);
  if (!predicted) return true;
  if (!check(*predicted)) return false;
  return !context_.options.guard_model || theta_ == best_theta_ || check(best_theta_);
}

void Root::widen_core(const Candidates& candidates) {
  for (int city = 0; city < count(candidates); ++city) {
    for (const int other : candidates[city]) core_.push_back({city, other});
  }
  core_.insert(core_.end(), complete_.tree().begin(), complete_.tree().end());
  const Tour& tour = primal_.tour();
  for (int i = 0; i < count(tour); ++i) {
    const Edge edge{tour[i], tour[(i + 1) % count(tour)]};
    if (context_.problem.cost(edge.u, edge.v) < kInfinity) core_.push_back(edge);
  }
  normalise(core_);
}

// Climbs on the core, then lets in the edges that the new multipliers make attractive.
bool Root::ascend(int passes, int steps, double stride) {
  double pace = 1;
  for (int pass = 0; pass < passes; ++pass) {
    if (count(core_) > kMaxGraphEdges) {
      core_.clear();
      widen_core(candidates_);
    }
    Node node = make_node(context_.problem, core_, theta_);
    if (context_.options.cluster_steps) {
      bounding_.clusters().set_sides(two_sides(*node.graph));
      bounding_.clusters().choose(
          complete_.hierarchy(), context_.edge_scale,
          pass == 0 ? tuning_.first_heaviest_cluster : tuning_.core_heaviest_cluster);
    }
    node.pace = pace;
    const double estimate = bounding_.climb(node, {steps, stride, tuning_.core_ending});
    pace = node.pace;
    const Weight before = best_bound_;
    if (!check(node.theta)) return false;
    candidates_ = complete_.candidates(tuning_.candidates);
    if (context_.control.stopped()) return false;
    widen_core(candidates_);
    const double settled = tuning_.core_settled * context_.edge_scale * context_.problem.size();
    if (estimate - static_cast<double>(before) < settled) break;
    stride *= tuning_.core_stride_decay;
  }
  return true;
}

// Where the search itself cannot start, cuts on the core still point to good tours. The bounds
// hold for the core alone, and are not reported.
void Root::seek_tours_with_cuts() {
  constexpr int kRounds = 40, kMostCitiesWithCuts = 20'000;
  if (count(core_) > kMaxGraphEdges) return;
  Node node = make_node(context_.problem, core_, theta_);
  for (int round = 0; round < kRounds && !context_.control.stopped(); ++round) {
    bounding_.climb(node, {100, tuning_.root_stride, tuning_.root_ending});
    if (!bounding_.prove(node) || !bounding_.filter(node, false)) return;
    primal_.follow(node, bounding_.flow(), bounding_.pricing());
    if (node.graph->cities <= kMostCitiesWithCuts) bounding_.separate(node);
  }
}

void Root::converge() {
  for (double stride = 16; stride > 0.01; stride /= 3) {
    if (!check(best_theta_) || !ascend(8, 400, stride)) return;
  }
}

double Root::climb_on_all_edges(const AscentPlan& plan, double heaviest) {
  const Problem& problem = context_.problem;
  candidates_ = find_neighbours(problem, tuning_.nearest, context_.control).nearest;
  if (!check(std::vector<double>(problem.size()))) return static_cast<double>(best_bound_);
  choose_scale();
  bounding_.clusters().choose(complete_.hierarchy(), context_.edge_scale, heaviest);
  Node node =
      make_node(problem, complete_.survivors(kInfiniteWeight, kMaxGraphEdges).value(), theta_);
  return bounding_.climb(node, plan);
}

std::optional<Node> Root::build() {
  const Problem& problem = context_.problem;
  const Options& options = context_.options;
  const int n = problem.size();
  Neighbourhood neighbourhood = find_neighbours(problem, tuning_.nearest, context_.control);
  candidates_ = std::move(neighbourhood.nearest);
  primal_.set_candidates(candidates_, {});
  if (options.local_search || !(options.upper_bound || context_.incumbent.length())) {
    primal_.first_tour(candidates_);
  }
  context_.incumbent.raise_bound(neighbourhood.bound * context_.units.one);
  if (options.local_search && n > 1000) primal_.polish(0);
  if (!check(std::vector<double>(n))) return {};
  choose_scale();
  const std::vector<Edge> plain_tree = complete_.tree();
  if (!start_from_model() || (options.sparse_root && !try_closed_forms(plain_tree))) return {};

  if (!options.sparse_root) {
    if (auto edges = complete_.survivors(kInfiniteWeight, kMaxGraphEdges)) {
      if (options.local_search) primal_.polish(n);
      return make_node(problem, std::move(*edges), theta_);
    }
  }
  widen_core(candidates_);
  int steps = tuning_.core_steps;
  if (n > 1000) steps *= 3;
  if (!ascend(tuning_.core_passes, steps, tuning_.core_stride)) return {};
  for (int attempt = 0, kicks = static_cast<int>(n * tuning_.first_kicks);; ++attempt) {
    if (theta_ != best_theta_ && !check(best_theta_)) return {};
    if (options.local_search) {
      primal_.set_candidates(candidates_, theta_);
      primal_.polish(kicks);
    }
    if (closed() || context_.control.stopped()) return {};
    const bool must_filter = attempt > 4;  // or the graph will never fit
    const Weight threshold =
        options.edge_filtering || must_filter ? context_.incumbent.threshold() : kInfiniteWeight;
    // A crowded graph is slow to search, so it is accepted only after more work on tour and bound.
    const int most = std::min(kMaxGraphEdges / 16 << std::min(attempt, 4), kMaxGraphEdges);
    if (auto edges = complete_.survivors(threshold, most)) {
      Node node = make_node(problem, std::move(*edges), theta_);
      node.bound = best_bound_;
      return node;
    }
    // Past the attempts that allow more edges, each counts as a node.
    if (options.node_limit == 0 || (options.node_limit > 0 && attempt - 4 >= options.node_limit)) {
      context_.control.stop(Stop::kNodeLimit);
      return {};
    }
    if (!ascend(1, 200, 1)) return {};
    if (attempt > 1 && options.local_search && options.guided_search) seek_tours_with_cuts();
    kicks = std::min(2 * kicks + 1, 4 * n);
  }
}

}  // namespace hk

#include "search/thinning.hpp"

#include <cmath>

#include "ascent/starts.hpp"
#include "guidance/ask_model.hpp"
#include "problem/assignment.hpp"
#include "problem/bridges.hpp"
#include "search/edge_scale.hpp"
#include "search/no_tour.hpp"

namespace hk {
namespace {

constexpr std::int64_t kCheckWork = 3000;  // for each city, of a 1-tree on all edges

}  // namespace

// Evaluates `theta` on all edges. False if that ends the search.
bool Thinning::check(std::vector<double> theta) {
  const std::optional<Weight> bound = complete_.evaluate(theta, {}, core_);
  if (!bound) return false;
  theta_ = theta;
  checks_work_ += kCheckWork * context_.problem.size();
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

// Leaves the multipliers as they are, unless `theta` gives the best bound so far.
bool Thinning::try_start(const std::vector<double>& theta) {
  const std::vector<double> start = theta_;
  const Weight before = best_bound_;
  return theta.empty() || (check(theta) && (best_bound_ > before || check(start)));
}

bool Thinning::try_starts(std::span<const Edge> plain_tree) {
  const Problem& problem = context_.problem;
  primal_.find_roads(plain_tree);
  has_few_triangles_ = !problem.is_split() && has_few_triangles(problem, candidates_);
  if (problem.size() > kMostGuessed) return true;
  if (!try_start(radial_start(problem))) return false;
  const bool is_promising = problem.is_split() || has_few_triangles_ || primal_.lacks_tour();
  return !is_promising || try_assignment();
}

// False if multipliers far along `direction` show that there is no tour.
bool Thinning::try_direction(std::span<const double> direction) {
  if (!rules_out_tours(context_, bounding_.proof(), direction)) return true;
  context_.incumbent.raise_bound(best_bound_ = kInfiniteWeight);
  return false;
}

// If there is no tour to be had, the primal-dual ascent on the core runs off in a direction that
// shows it, long before its bound does. False if the search ends.
bool Thinning::doubt_tours() {
  constexpr int kMostAttempts = 4;
  constexpr double kLeastRise = 0.1;  // for each city, in typical edges
  if (!tried_assignment_ || context_.options.node_limit == 0) return true;
  for (int attempt = 0; attempt < kMostAttempts && primal_.lacks_tour(); ++attempt) {
    const Weight before = proved_bound();
    if (!tighten()) return false;
    if (context_.incumbent.length()) break;
    ExactMultipliers exact;
    exact.load(tightened_->theta, tightened_->cuts, context_.units);
    if (!try_direction(std::vector<double>(exact.theta.begin(), exact.theta.end()))) return false;
    const auto rise = static_cast<double>(proved_bound() - before);
    if (rise < kLeastRise * context_.edge_scale * context_.problem.size()) break;
  }
  return true;
}

// Takes multipliers and a tour from the cheapest assignment. False if that ends the search.
bool Thinning::try_assignment() {
  tried_assignment_ = true;
  std::optional<Assignment> found = cheapest_assignment(context_.problem, context_.control);
  if (!found) return false;
  if (!found->exists) return try_direction(found->theta);
  if (context_.options.local_search) primal_.follow_assignment(*found);
  for (double& value : found->theta) value *= static_cast<double>(context_.units.one);
  return try_start(found->theta);
}

// After the ascent and the first local search, if they have got nowhere. On a large instance, only
// the signs that a smaller one has heeded earlier are worth its cost.
bool Thinning::try_assignment_late() {
  const int n = context_.problem.size();
  if (tried_assignment_ || !context_.options.sparse_root || n > kHuge) return true;
  const bool is_wide = gap() > tuning_.assignment_gap * context_.edge_scale * n;
  const bool lacks_tour = context_.problem.costs().has_matrix() && primal_.lacks_tour();
  if (!(n > kMostGuessed ? has_few_triangles_ || lacks_tour : is_wide)) return true;
  const Weight before = best_bound_;
  if (!try_assignment()) return false;
  if (best_bound_ == before) return !closed();
  candidates_ = complete_.candidates();
  widen_core(candidates_);
  const AscentPlan plan = ascent_by_hand(context_);
  return ascend(tuning_.core_passes, plan, plan) && polish_tour();
}

// Returns to the best multipliers, and lets them guide a short local search.
bool Thinning::polish_tour() {
  if (theta_ != best_theta_ && !check(best_theta_)) return false;
  if (!context_.options.local_search) return true;
  primal_.set_candidates(candidates_, theta_);
  primal_.polish(static_cast<int>(context_.problem.size() * tuning_.first_kicks));
  return !closed();
}

bool Thinning::start_from_model() {
  const std::optional<std::vector<double>> predicted = ask_model(context_, nullptr);
  if (!predicted) return true;
  if (!check(*predicted)) return false;
  return !context_.options.guard_model || theta_ == best_theta_ || check(best_theta_);
}

void Thinning::widen_core(const Candidates& candidates) {
  for (int city = 0; city < count(candidates); ++city) {
    for (const int other : candidates[city]) core_.push_back({city, other});
  }
  core_.insert(core_.end(), complete_.tree().begin(), complete_.tree().end());
  Tour tour = context_.incumbent.tour();
  if (tour.empty()) tour = primal_.tour();
  for (int i = 0; i < count(tour); ++i) {
    const Edge edge{tour[i], tour[(i + 1) % count(tour)]};
    if (context_.problem.cost(edge.u, edge.v) < kInfinity) core_.push_back(edge);
  }
  normalise(core_);
}

void Thinning::narrow_core() {
  core_.clear();
  widen_core(candidates_);
}

// Shows local search where the first ascent expects the tour to run.
void Thinning::lead_tours(const Node& climbed) {
  if (!context_.options.local_search || context_.control.stopped()) return;
  primal_.set_candidates(candidates_, theta_);
  if (context_.options.guided_search) {
    primal_.set_flow(*climbed.graph, bounding_.flow());
    primal_.start_afresh();
  }
  improve_tour(tuning_.first_share);
}

// Climbs on the core, then lets in the edges that the new multipliers make attractive.
bool Thinning::ascend(int passes, const AscentPlan& first, AscentPlan later) {
  double pace = 1;
  for (int pass = 0; pass < passes; ++pass) {
    Node node = core_node();
    bounding_.choose_clusters(
        node, complete_.hierarchy(),
        pass == 0 ? tuning_.first_heaviest_cluster : tuning_.core_heaviest_cluster);
    node.pace = pace;
    const AscentPlan& plan = pass == 0 ? first : later;
    context_.model_calls += plan.rule != nullptr;
    const double estimate = bounding_.climb(node, plan);
    pace = node.pace;
    const Weight before = best_bound_;
    if (!check(node.theta)) return false;
    candidates_ = complete_.candidates();
    if (pass == 0 && context_.problem.size() > kLarge) lead_tours(node);
    if (context_.control.stopped()) return false;
    widen_core(candidates_);
    const double settled = tuning_.core_settled * context_.edge_scale * context_.problem.size();
    if (estimate - static_cast<double>(before) < settled) break;
    later.stride *= tuning_.core_stride_decay;
  }
  return true;
}

Node Thinning::core_node() {
  if (count(core_) > kMaxGraphEdges) narrow_core();
  return make_node(context_.problem, core_, theta_);
}

// The latest multipliers, cuts and flow on these edges.
Node Thinning::node_on(std::vector<Edge> edges) const {
  if (tightened_) return moved_onto(context_.problem, *tightened_, std::move(edges));
  return make_node(context_.problem, std::move(edges), theta_);
}

void Thinning::guide_tours(const Proved& proved, bool is_first_round) {
  if (!context_.options.local_search || !context_.options.guided_search) return;
  const int n = context_.problem.size();
  primal_.guide(proved.node, bounding_.flow(), proved.pricing);
  helpers_.brief(primal_);
  if (is_first_round && n <= kHuge) primal_.follow();
  if (is_first_round && !tightened_ && n > kLarge) improve_tour(tuning_.early_share);
}

// Rounds of ascent and separation on the core, then a check on all edges. Edges outside the core
// have had no say in the prices, so those that spoil the bound join it. False if the search ends.
bool Thinning::tighten() {
  if (count(core_) > kMaxGraphEdges) narrow_core();
  Node node = node_on(core_);
  RoundPlan plan{Scope::kCore, {100, tuning_.root_stride, tuning_.root_ending}, 0};
  plan.separate = node.method == Method::kPrimalDual;  // whose flow has come along
  plan.stars = ++tightenings_ > 2;  // not at once, since the root's certificate cannot state them
  bool open = !context_.control.stopped() && bounding_.begin(node);
  for (int round = 0; open && round <= tuning_.core_rounds; ++round) {
    const Method before = node.method;
    open = bounding_.round(node, plan, [&](const Proved& proved) {
      if (round < tuning_.core_rounds) guide_tours(proved, round == 0);
    });
    plan.separate = node.method == before;  // after a handover, it first climbs to a better flow
  }
  if (context_.control.stopped()) return false;
  const std::optional<Weight> bound = complete_.evaluate(node.theta, node.cuts, core_);
  if (!bound) return false;
  checks_work_ += kCheckWork * node.graph->cities;
  tightened_ = std::move(node);
  if (*bound > cut_bound_ && bounding_.proof().is_on()) tightest_ = tightened_;
  cut_bound_ = std::max(cut_bound_, *bound);
  context_.incumbent.raise_bound(*bound);
  if (closed() || context_.control.stopped()) return false;
  candidates_ = complete_.candidates();
  widen_core(candidates_);
  return true;
}

// Until local search has had this share of the work on bounds, unless other threads are at it.
void Thinning::improve_tour(double share) {
  if (!context_.options.local_search) return;
  helpers_.brief(primal_);
  if (context_.options.threads == 1)
    primal_.explore(static_cast<std::int64_t>(share * static_cast<double>(work())));
}

// A tree on all edges is dear for the checker too, so it gets only those that the search rests on:
// the best without cuts, the best with them, and the one that filtered the edges.
void Thinning::write_proof() {
  ProofLog& proof = bounding_.proof();
  if (best_theta_.empty()) return;
  proof.bound(ProofLog::kRoot, best_theta_, {});
  for (const auto* node : {&tightest_, &tightened_}) {
    if (*node) proof.bound(ProofLog::kRoot, (*node)->theta, (*node)->cuts);
  }
  if (theta_ != best_theta_) proof.bound(ProofLog::kRoot, theta_, {});
}

void Thinning::converge() {
  for (double stride = 16; stride > 0.01; stride /= 3) {
    const AscentPlan plan{400, stride, tuning_.core_ending};
    if (!check(best_theta_.empty() ? theta_ : best_theta_) || !ascend(8, plan, plan)) return;
  }
}

double Thinning::climb_on_all_edges(const AscentPlan& plan, double heaviest) {
  const Problem& problem = context_.problem;
  candidates_ = find_neighbours(problem, tuning_.nearest_neighbours, context_.control).nearest;
  if (!check(std::vector<double>(problem.size()))) return static_cast<double>(best_bound_);
  context_.edge_scale = edge_scale(problem, complete_.tree(), candidates_);
  bounding_.clusters().choose(complete_.hierarchy(), context_.edge_scale, heaviest);
  Node node =
      make_node(problem, complete_.survivors(kInfiniteWeight, kMaxGraphEdges).value(), theta_);
  return bounding_.climb(node, plan);
}

// The tree at multipliers zero, which shows the clusters and the scale. On a large map, the bound
// that it would prove is not worth a scan of all edges, unless a model's bound must be held to it.
bool Thinning::find_plain_tree() {
  const Problem& problem = context_.problem;
  theta_.assign(problem.size(), 0);
  const bool may_guess = problem.size() > kMostGuessed && !problem.costs().has_matrix() &&
                         !problem.costs().has_hub() && context_.options.sparse_root &&
                         !context_.hooks.multipliers && !context_.control.stopped();
  if (may_guess && complete_.guess_tree(core_)) return !context_.control.stopped();
  if (!check(theta_)) return false;
  if (problem.size() > kLarge) widen_core(complete_.candidates());  // they link the clusters
  return true;
}

// Hints only add a tour and edges of the core, so no bound rests on them.
void Thinning::take_hints() {
  const Problem& problem = context_.problem;
  std::vector<Edge> allowed = context_.options.hints;
  std::erase_if(allowed, [&](Edge edge) {
    return edge.u == edge.v || problem.cost(edge.u, edge.v) == kInfinity;
  });
  if (allowed.empty()) return;
  primal_.follow_hints(allowed);
  core_.insert(core_.end(), allowed.begin(), allowed.end());
}

bool Thinning::prepare() {
  const Problem& problem = context_.problem;
  const Options& options = context_.options;
  Neighbourhood neighbourhood =
      find_neighbours(problem, tuning_.nearest_neighbours, context_.control);
  primal_.set_nearest(neighbourhood.nearest);
  if (options.local_search || !(options.upper_bound || context_.incumbent.length())) {
    primal_.first_tour();
  }
  if (!bounding_.proof().is_on())
    context_.incumbent.raise_bound(neighbourhood.bound * context_.units.one);
  if (options.local_search && needs_early_tour(context_)) primal_.polish(0);
  core_ = find_bridges(problem, neighbourhood, context_.control);
  take_hints();
  candidates_ = std::move(neighbourhood.nearest);
  if (!problem.costs().has_matrix() && !context_.control.stopped()) widen_core(candidates_);
  if (!find_plain_tree()) return false;
  context_.edge_scale = edge_scale(problem, complete_.tree(), candidates_);
  const std::vector<Edge> plain_tree = complete_.tree();
  if (!start_from_model() || (options.sparse_root && !try_starts(plain_tree))) return false;
  widen_core(candidates_);
  return true;
}

std::optional<Node> Thinning::build() {
  const Options& options = context_.options;
  if (!prepare()) return {};
  if (!options.sparse_root) {
    if (auto edges = complete_.survivors(kInfiniteWeight, kMaxGraphEdges)) {
      if (options.local_search) primal_.polish(context_.problem.size());
      return make_node(context_.problem, std::move(*edges), theta_);
    }
  }
  if (!ascend(tuning_.core_passes, first_ascent(context_), ascent_by_hand(context_))) return {};
  std::optional<Node> first = first_node();
  helpers_.dismiss();
  return first;
}

// A crowded graph is slow to search, so one is accepted only once more work on the core stops
// paying.
std::optional<Node> Thinning::first_node() {
  const Options& options = context_.options;
  const int n = context_.problem.size();
  if (!polish_tour() || !try_assignment_late() || !doubt_tours()) return {};
  double most = std::max(tuning_.few_edges, tuning_.edges_per_city * n);
  for (int attempt = 0; !closed() && !context_.control.stopped(); ++attempt) {
    const bool must_filter = attempt > 4;  // or the graph will never fit
    const Weight threshold =
        options.edge_filtering || must_filter ? context_.incumbent.threshold() : kInfiniteWeight;
    most = std::min<double>(most, kMaxGraphEdges);
    if (auto edges = complete_.survivors(threshold, static_cast<int>(most))) {
      Node node = node_on(std::move(*edges));
      node.bound = proved_bound();
      return node;
    }
    // Past the first few, each attempt counts as a node.
    if (options.node_limit == 0 || (options.node_limit > 0 && attempt - 4 >= options.node_limit)) {
      context_.control.stop(Stop::kNodeLimit);
      break;
    }
    const double before = gap();
    if (!tighten()) break;
    improve_tour(tuning_.root_share);
    if (gap() >= (1 - tuning_.core_stall) * before) most *= tuning_.crowd_growth;
  }
  return {};
}

}  // namespace hk

#include "search/bounding.hpp"

#include "ascent/flow_start.hpp"
#include "filtering/filtering.hpp"

namespace hk {

Bounding::Bounding(Context& context, ProofLog& proof, std::uint64_t seed)
    : context_(context),
      proof_(proof),
      dominance_(context.problem),
      pricing_(context.units),
      separation_(context, seed),
      local_cuts_(context, ~scramble(seed)),
      tightening_(context, scramble(~seed)),
      coefficients_(context.problem.size()) {}

bool Bounding::propagate(Node& node) {
  if (!propagation_.run(node)) return false;
  if (!propagation_.complete()) return true;
  edges_.clear();
  for (int e = 0; e < node.graph->size(); ++e) {
    if (node.state[e] == EdgeState::kMandatory) edges_.push_back(node.graph->edges[e]);
  }
  context_.incumbent.offer(tour_from_edges(node.graph->cities, edges_));
  return false;
}

void Bounding::choose_clusters(const Node& node, const Dendrogram& hierarchy, double heaviest) {
  if (!context_.options.cluster_steps) return;
  clusters().set_sides(two_sides(*node.graph));
  clusters().choose(hierarchy, context_.edge_scale, heaviest);
}

bool Bounding::begin(Node& node) {
  flow_ = node.flow;
  flow_.resize(node.graph->size());
  const std::optional<Proved> proved = prove(node);
  return proved && filter(*proved, false);
}

bool Bounding::round(Node& node, const RoundPlan& plan, const TourSearch& tours) {
  Control& control = context_.control;
  if (plan.separate && !control.stopped()) {
    drop_idle_cuts(node);
    node.method == Method::kTrees ? separate_trees(node) : separate_flow(node, plan);
  }
  if (control.stopped()) return true;

  if (plan.scope == Scope::kRoot) {
    trees_.ascent.on_rise = [&] {
      trees_.relaxation.store(node, trees_.ascent.best_point());
      proof_.bound(node);
      context_.incumbent.raise_bound(pricing_.evaluate(node));
    };
  }
  climb(node, plan.ascent);
  trees_.ascent.on_rise = nullptr;
  last_theta_ = node.theta;
  if (plan.scope == Scope::kCore && control.stopped()) return true;  // its bound is of no use now

  const std::optional<Proved> proved = prove(node);
  if (!proved) return false;
  if (plan.scope != Scope::kCore) node.estimate = static_cast<double>(proved->pricing.bound());
  if (plan.scope == Scope::kRoot) context_.incumbent.raise_bound(node.bound);
  if (control.stopped()) return true;
  if (!filter(*proved, plan.force)) return false;

  if (node.method == Method::kTrees && context_.options.allows_primal_dual() &&
      static_cast<double>(work()) > plan.handover_work) {
    spell_out_subtours(context_, proved->pricing.hierarchy(), node);
    node.method = Method::kPrimalDual;
    node.flow = flow_;
    node.pace = 1;
  }
  tours(*proved);
  if (plan.scope == Scope::kCore) return true;  // it goes on to a check on all edges in any case
  if (node.bound > context_.incumbent.threshold()) return false;
  if (node.live_edges() <= tuning_.compact_share * node.graph->size()) compact(node);
  return true;
}

std::optional<Proved> Bounding::prove(Node& node) {
  node.bound = std::max(node.bound, pricing_.evaluate(node));
  proof_.bound(node);
  ++context_.trees;
  work_ += 40 * node.graph->size() + 600 * node.graph->cities;  // with what follows in a round
  if (node.bound > context_.incumbent.threshold()) return {};
  edges_.clear();
  Weight weight = 0;
  for (const int e : pricing_.tree()) {
    edges_.push_back(node.graph->edges[e]);
    weight += node.graph->weights[e];
  }
  const Tour tour = tour_from_edges(node.graph->cities, edges_);
  if (tour.empty()) return Proved{node, pricing_};
  context_.incumbent.offer(tour);
  // Priced cuts with slack leave room for a shorter tour below this one.
  if (node.bound >= weight || node.bound > context_.incumbent.threshold()) return {};
  return Proved{node, pricing_};
}

bool Bounding::filter(const Proved& proved, bool force) {
  const auto& [node, pricing] = proved;
  const bool by_trees = node.method == Method::kTrees;
  const Options& options = context_.options;
  const Weight threshold = context_.incumbent.threshold();
  if (node.bound > threshold) return false;
  pricing.find_marginal_costs(node);
  if (options.cluster_steps && by_trees)
    clusters().choose(pricing.hierarchy(), context_.edge_scale, tuning_.heaviest_cluster);
  int fixed = options.edge_filtering ? forbid_dear_edges(node, pricing, threshold) : 0;
  if (options.working_set)
    choose_working_set(node, pricing, flow_, by_trees ? tuning_.spare_edges : 1);
  if (context_.hooks.predict || context_.hooks.on_outcome) {
    const Weight cheapest = context_.units.weight(context_.problem.costs().smallest());
    city_features_.measure(node, flow_, pricing, cheapest, context_.edge_scale);
  }
  // While many edges are left, nearly every tree edge has a cheap replacement.
  const bool sparse = node.live_edges() < tuning_.forcing_density * node.graph->cities;
  if (force && sparse && options.edge_forcing)
    fixed += force_irreplaceable_edges(node, pricing, threshold);
  return fixed == 0 || !force || propagate(node);
}

bool Bounding::drop_dominated(Node& node) {
  if (!context_.options.dominance || proof_.is_on() ||
      node.live_edges() > tuning_.dominance_density * node.graph->cities)
    return true;
  return dominance_.run(node, context_.control) == 0 || propagate(node);
}

void Bounding::drop_idle_cuts(Node& node) {
  const bool by_trees = node.method == Method::kTrees;
  const int patience = by_trees ? 1 : tuning_.idle_cut_rounds;
  for (PricedCut& priced : node.cuts) {
    priced.had_price |= priced.price > 0;
    priced.idle = priced.price > 0 ? 0 : priced.idle + 1;
    if (priced.idle >= patience && !by_trees && context_.options.tightening)
      tightening_.pool.retire(priced);
  }
  std::erase_if(node.cuts, [&](const PricedCut& priced) { return priced.idle >= patience; });
}

void Bounding::separate_trees(Node& node) {
  if (!context_.options.blossoms && !context_.options.combs) return;
  const int known = count(node.cuts);
  separation_.add_cuts(node, flow_, city_features_);
  trees_.learned_steps.plan(node, flow_, city_features_, known);
}

void Bounding::separate_flow(Node& node, const RoundPlan& plan) {
  const Options& options = context_.options;
  separation_.add_subtours(node, flow_);
  if (options.blossoms || options.combs) separation_.add_cuts(node, flow_, city_features_);
  // At the root, one of the other threads looks for tours, and the rest are free.
  const int threads = plan.scope == Scope::kRoot ? std::max(options.threads - 1, 1) : 1;
  if (plan.chunk_size > 0 && options.local_cuts && !context_.control.stopped())
    local_cuts_.add_cuts(node, plan.chunk_size, threads);
  if (options.tightening && !context_.control.stopped())
    tightening_.add_cuts(node, plan.stars && options.nested_handles);
}

void Bounding::compact(Node& node) {
  const std::vector<int> kept = node.compact(context_.problem, coefficients_);
  for (int e = 0; e < count(kept); ++e) flow_[e] = flow_[kept[e]];
  flow_.resize(kept.size());
}

}  // namespace hk

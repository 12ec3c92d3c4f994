#include "search/bounding.hpp"

#include <cmath>

#include "ascent/flow_start.hpp"
#include "filtering/filtering.hpp"

namespace hk {

Bounding::Bounding(Context& context, ProofLog& proof, std::uint64_t seed)
    : context_(context),
      proof_(proof),
      dominance_(context.problem),
      pricing_(context.units),
      relaxation_(context.units),
      ascent_(context, relaxation_),
      separation_(context, seed),
      local_cuts_(context, ~scramble(seed)),
      learned_steps_(context),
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
  ascent_.clusters.set_sides(two_sides(*node.graph));
  ascent_.clusters.choose(hierarchy, context_.edge_scale, heaviest);
}

void Bounding::start_flow(Node& node) {
  spell_out_subtours(context_, pricing_.hierarchy(), node);
  node.flow = flow_;
  node.pace = 1;
}

double Bounding::climb_with_flow(Node& node) {
  for (int pass = 1;; ++pass) {
    program_.load(node);
    primal_dual_.start(node.pace);
    primal_dual_.run(tuning_.flow_steps);
    primal_dual_.store(0, node);
    const double estimate = primal_dual_.estimate(0);
    const bool is_pruned = estimate > static_cast<double>(context_.incumbent.threshold());
    if (is_pruned || pass == 2 || context_.control.stopped()) {
      flow_ = node.flow;
      return estimate;
    }
    separation_.add_subtours(node, node.flow);
  }
}

double Bounding::probe(Node& node, const AscentPlan& plan) {
  for (;;) {
    if (relaxation_.load(node)) {
      AscentPlan paced = plan;
      paced.stride *= node.pace;
      const double estimate = ascent_.run(*node.graph, paced, learned_steps_.factors());
      relaxation_.store(node, ascent_.best_point());
      if (estimate < kInfinity) return estimate;
    }
    if (std::ranges::find(node.state, EdgeState::kParked) == node.state.end()) return kInfinity;
    std::ranges::replace(node.state, EdgeState::kParked, EdgeState::kFree);
  }
}

double Bounding::climb(Node& node, const AscentPlan& plan) {
  if (node.has_flow()) return climb_with_flow(node);
  learned_steps_.start(node);
  const double estimate = probe(node, plan);
  learned_steps_.finish(node);
  if (estimate < kInfinity) {
    ascent_.export_flow(flow_);
    separation_.choice.report(node);
    const double success = ascent_.success();
    if (success > tuning_.success) {
      node.pace = std::min(node.pace * (1 + tuning_.pace_up), 1e9);
    } else if (success <= 0) {
      node.pace = std::max(node.pace / (1 + tuning_.pace_down), tuning_.least_pace);
    } else {
      node.pace = std::pow(node.pace, 1 / (1 + tuning_.pace_return));
    }
  } else {
    forget_flow(node);
  }
  return estimate;
}

double Bounding::climb_root(Node& node, const AscentPlan& plan) {
  ascent_.on_rise = [&] {
    relaxation_.store(node, ascent_.best_point());
    proof_.bound(node);
    context_.incumbent.raise_bound(pricing_.evaluate(node));
  };
  const double estimate = climb(node, plan);
  ascent_.on_rise = nullptr;
  return estimate;
}

bool Bounding::prove(Node& node) {
  node.bound = std::max(node.bound, pricing_.evaluate(node));
  proof_.bound(node);
  ++context_.trees;
  work_ += 40 * node.graph->size() + 600 * node.graph->cities;  // with what follows in a round
  if (node.bound > context_.incumbent.threshold()) return false;
  edges_.clear();
  Weight weight = 0;
  for (const int e : pricing_.tree()) {
    edges_.push_back(node.graph->edges[e]);
    weight += node.graph->weights[e];
  }
  const Tour tour = tour_from_edges(node.graph->cities, edges_);
  if (tour.empty()) return true;
  context_.incumbent.offer(tour);
  // Priced cuts with slack leave room for a shorter tour below this one.
  return node.bound < weight && node.bound <= context_.incumbent.threshold();
}

bool Bounding::filter(Node& node, bool force) {
  const Options& options = context_.options;
  const Weight threshold = context_.incumbent.threshold();
  if (node.bound > threshold) return false;
  pricing_.find_marginal_costs(node);
  if (options.cluster_steps && !node.has_flow()) {
    ascent_.clusters.choose(pricing_.hierarchy(), context_.edge_scale, tuning_.heaviest_cluster);
  }
  int fixed = options.edge_filtering ? forbid_dear_edges(node, pricing_, threshold) : 0;
  if (options.working_set)
    choose_working_set(node, pricing_, flow_, !node.has_flow() ? tuning_.spare_edges : 1);
  if (context_.hooks.predict || context_.hooks.on_outcome) {
    const Weight cheapest = context_.units.weight(context_.problem.costs().smallest());
    city_features_.measure(node, flow_, pricing_, cheapest, context_.edge_scale);
  }
  // While many edges are left, nearly every tree edge has a cheap replacement.
  const bool sparse = node.live_edges() < tuning_.forcing_density * node.graph->cities;
  if (force && sparse && options.edge_forcing)
    fixed += force_irreplaceable_edges(node, pricing_, threshold);
  return fixed == 0 || !force || propagate(node);
}

bool Bounding::drop_dominated(Node& node) {
  if (!context_.options.dominance || proof_.is_on() ||
      node.live_edges() > tuning_.dominance_density * node.graph->cities)
    return true;
  return dominance_.run(node, context_.control) == 0 || propagate(node);
}

void Bounding::separate(Node& node) {
  if (context_.control.stopped()) return;  // the round was cut short, before its features
  for (PricedCut& priced : node.cuts) priced.idle = priced.price > 0 ? 0 : priced.idle + 1;
  std::erase_if(node.cuts, [&](const PricedCut& priced) {
    return priced.idle >= (!node.has_flow() ? 1 : tuning_.patience);
  });
  if (node.has_flow()) separation_.add_subtours(node, flow_);
  if (!context_.options.blossoms && !context_.options.combs) return;
  const int known = count(node.cuts);
  separation_.add_cuts(node, flow_, city_features_);
  learned_steps_.plan(node, flow_, city_features_, known);
}

void Bounding::add_local_cuts(Node& node, int chunk_size, int threads) {
  if (context_.options.local_cuts && !context_.control.stopped())
    local_cuts_.add_cuts(node, chunk_size, threads);
}

void Bounding::compact_if_sparse(Node& node) {
  if (node.live_edges() > tuning_.compact_share * node.graph->size()) return;
  const std::vector<int> kept = node.compact(context_.problem, coefficients_);
  for (int e = 0; e < count(kept); ++e) flow_[e] = flow_[kept[e]];
  flow_.resize(kept.size());
}

}  // namespace hk

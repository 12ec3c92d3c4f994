#include "bounding.hpp"

#include <cmath>

#include "filtering.hpp"
#include "tune.hpp"

namespace hk {

Bounding::Bounding(Context& context, std::uint64_t seed)
    : context_(context),
      dominance_(context.problem),
      pricing_(context.units),
      relaxation_(context.units),
      ascent_(context, relaxation_),
      separation_(context, seed),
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

double Bounding::probe(Node& node, const Climb& plan) {
  for (;;) {
    if (relaxation_.load(node)) {
      const double estimate = ascent_.run(*node.graph, {plan.steps, plan.stride * node.pace, plan.ending});
      relaxation_.store(node, ascent_.best_point());
      if (estimate < kInfinity) return estimate;
    }
    if (std::ranges::find(node.state, EdgeState::kParked) == node.state.end()) return kInfinity;
    std::ranges::replace(node.state, EdgeState::kParked, EdgeState::kFree);
  }
}

double Bounding::climb(Node& node, const Climb& plan) {
  const double estimate = probe(node, plan);
  if (estimate < kInfinity) {
    ascent_.export_flow(flow_);
    const double success = ascent_.success();
    if (success > TUNE(pace_hi, 0.32)) {
      node.pace = std::min(node.pace * (1 + TUNE(pace_up, 0.9)), 1e9);
    } else if (success <= 0) {
      node.pace = std::max(node.pace / (1 + TUNE(pace_down, 0.33)), TUNE(pace_min, 0.25));
    } else {
      node.pace = std::pow(node.pace, 1 / (1 + TUNE(pace_back, 0.28)));
    }
  } else {
    forget_flow(node);
  }
  return estimate;
}

bool Bounding::prove(Node& node) {
  node.bound = std::max(node.bound, pricing_.evaluate(node));
  ++context_.trees;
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
  if (options.cluster_steps) {
    ascent_.clusters.choose(pricing_.hierarchy(), context_.edge_scale, TUNE(cl_cap, 2.1));
  }
  int fixed = options.edge_filtering ? forbid_dear_edges(node, pricing_, threshold) : 0;
  if (options.working_set) choose_working_set(node, pricing_, flow_, static_cast<int>(TUNE(ws, 2)));
  // While many edges are left, nearly every tree edge has a cheap replacement.
  const bool sparse = node.live_edges() < TUNE(force_live, 6.6) * node.graph->cities;
  if (force && sparse && options.edge_forcing) fixed += force_irreplaceable_edges(node, pricing_, threshold);
  return fixed == 0 || !force || propagate(node);
}

bool Bounding::drop_dominated(Node& node) {
  if (!context_.options.dominance || node.live_edges() > TUNE(dom_live, 29.0) * node.graph->cities) return true;
  return dominance_.run(node) == 0 || propagate(node);
}

int Bounding::separate(Node& node) {
  for (PricedCut& priced : node.cuts) priced.idle = priced.price > 0 ? 0 : priced.idle + 1;
  std::erase_if(node.cuts, [](const PricedCut& priced) { return priced.idle >= TUNE(idle, 1); });
  if (!context_.options.blossoms && !context_.options.combs) return 0;
  return separation_.add_cuts(node, flow_, static_cast<int>(4 + node.graph->cities * TUNE(most_cuts, 0.03)));
}

void Bounding::compact_if_sparse(Node& node) {
  if (node.live_edges() > TUNE(compact, 0.6) * node.graph->size()) return;
  const std::vector<int> kept = node.compact(context_.problem, coefficients_);
  for (int e = 0; e < count(kept); ++e) flow_[e] = flow_[kept[e]];
  flow_.resize(kept.size());
}

}  // namespace hk

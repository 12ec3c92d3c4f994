#include "search/branching.hpp"

#include <cmath>
#include <stdexcept>

#include "search/reporting.hpp"

namespace hk {

// The node's 1-tree has just been evaluated.
void Branching::rank_irreplaceable(const Node& node) {
  Pricing& pricing = bounding_.pricing();
  pricing.find_marginal_costs(node);
  pricing.find_replacement_costs(node);
  candidates_.clear();
  for (const int e : pricing.tree()) {
    if (is_open(node.state[e])) candidates_.push_back({0, e});
  }
  const auto penalty = [&](const Candidate& candidate) { return pricing.penalty(candidate.edge); };
  if (context_.hooks.choose_branch) {
    std::ranges::stable_sort(candidates_, std::greater{}, penalty);
  } else if (!candidates_.empty()) {  // only the first is looked at
    std::swap(candidates_[0], *std::ranges::max_element(candidates_, {}, penalty));
  }
}

// The candidate's edge that the hook picks, if it picks one.
std::optional<int> Branching::callers_choice(const Node& node) {
  if (!context_.hooks.choose_branch) return {};
  const std::vector<int> places = places_in_report(node);
  std::vector<BranchOption> options;
  for (const Candidate& candidate : candidates_) {
    const double flow = bounding_.flow()[candidate.edge];
    const auto [rate, samples] = pseudo_costs_[node.graph->edges[candidate.edge]];
    const std::array gains = {context_.units.cost(rate[0] * flow),
                              context_.units.cost(rate[1] * (1 - flow))};
    options.push_back({places[candidate.edge], gains, samples});
  }
  const std::optional<int> chosen = context_.hooks.choose_branch(
      report_on(context_, node, bounding_.flow(), true), options, context_.control);
  if (!chosen) return {};
  return candidates_.at(*chosen).edge;
}

Features Branching::describe(const Node& node, int edge) const {
  const auto [u, v] = node.graph->edges[edge];
  const CityFeatures::City &p = bounding_.city_features().cities[u],
                           &q = bounding_.city_features().cities[v];
  const PseudoCosts::Record record =
      context_.options.pseudo_costs ? pseudo_costs_[{u, v}] : PseudoCosts::Record{};
  const auto measured = [&](double weight) { return soft_log(weight / context_.edge_scale); };
  const Weight cheapest = context_.units.weight(context_.problem.costs().smallest());
  const float flow = bounding_.flow()[edge];
  // The cuts whose left side falls without the edge, and with it.
  std::array<double, 2> pressure = {0, 0};
  for (const PricedCut& priced : node.cuts) {
    for (const auto [own, coefficient] : priced.cut->terms) {
      if (own == edge) pressure[coefficient < 0] += priced.price;
    }
  }
  return {flow,
          4 * flow * (1 - flow),
          measured(static_cast<double>(node.graph->weights[edge] - cheapest)),
          measured(record.rate[0] * flow),
          measured(record.rate[1] * (1 - flow)),
          std::log(1.0f + static_cast<float>(std::min(record.samples, 6))),
          measured(static_cast<double>(context_.incumbent.threshold()) - node.estimate),
          std::log(1.0f + static_cast<float>(node.depth())),
          soft_log(std::min(p.room, q.room)),
          soft_log(std::max(p.room, q.room)),
          soft_log(std::min(p.reach, q.reach)),
          soft_log(std::max(p.reach, q.reach)),
          std::min(p.doubt, q.doubt),
          std::max(p.doubt, q.doubt),
          soft_log(std::min(p.load, q.load)),
          soft_log(std::max(p.load, q.load)),
          measured(pressure[0]),
          measured(pressure[1]),
          soft_log(node.live_edges() / static_cast<double>(node.graph->cities) - 1),
          soft_log(count(candidates_) / 50.0)};
}

void Branching::rank_fractional(const Node& node) {
  const Graph& graph = *node.graph;
  const Weight cheapest = context_.units.weight(context_.problem.costs().smallest());
  candidates_.clear();
  for (int e = 0; e < graph.size(); ++e) {
    const double flow = bounding_.flow()[e];
    if (!is_open(node.state[e]) || flow < 0.03 || flow > 0.97) continue;
    const double length = static_cast<double>(graph.weights[e] - cheapest) / context_.edge_scale;
    double score = std::pow(flow * (1 - flow), tuning_.doubt_power) *
                   std::pow(length + tuning_.length_floor, tuning_.length_power);
    if (context_.options.pseudo_costs) {
      const PseudoCosts::Record record = pseudo_costs_[graph.edges[e]];
      const double floor = 1e-3 * context_.edge_scale;
      const double learned =
          std::sqrt((record.rate[0] * flow + floor) * (record.rate[1] * (1 - flow) + floor));
      score = record.samples > 0 ? learned * std::pow(score * 4, tuning_.score_power_once_tried)
                                 : learned * score * 4 * tuning_.untried_factor;
    }
    candidates_.push_back({score, e});
  }
  std::ranges::sort(candidates_, std::greater{}, &Candidate::score);
  if (!context_.policy_branches()) return;
  const int shortlist = std::min(count(candidates_), tuning_.policy_shortlist);
  for (int i = 0; i < shortlist; ++i) {
    const auto [without, with] =
        context_.hooks.predict(Choice::kBranch, describe(node, candidates_[i].edge));
    candidates_[i].score = soft_exp(without) * soft_exp(with);
  }
  std::stable_sort(candidates_.begin(), candidates_.begin() + shortlist,
                   [](const Candidate& a, const Candidate& b) { return a.score > b.score; });
}

std::optional<Node> Branching::child(const Node& node, int edge, bool mandatory) {
  Node next = node;
  next.number = -1;  // until it is chosen
  next.state[edge] = mandatory ? EdgeState::kMandatory : EdgeState::kForbidden;
  next.decisions.push_back({node.graph->edges[edge], mandatory});
  if (!bounding_.propagate(next)) return {};
  return next;
}

Branching::Split Branching::children(const Node& node, int edge) {
  return {edge, {child(node, edge, false), child(node, edge, true)}};
}

// The children of a candidate, with the multipliers and the estimates of short ascents.
Branching::Split Branching::climbed_children(const Node& node, int rank, double threshold) {
  Split split = children(node, candidates_[rank].edge);
  for (const int side : {0, 1}) {
    std::optional<Node>& next = split.sides[side];
    if (!next) continue;
    const double estimate = bounding_.climber(node).try_child(*next, rank, side);
    if (estimate > threshold && !bounding_.prove(*next)) next->bound = kInfiniteWeight;
    next->estimate = std::max(node.estimate, std::min(estimate, threshold));
  }
  return split;
}

Successors Branching::commit(const Node& node, Split split) {
  ProofLog& proof = bounding_.proof();
  const std::int64_t first = proof.is_on() ? proof.split(node, node.graph->edges[split.edge]) : -1;
  for (const int side : {0, 1}) {
    std::optional<Node>& next = split.sides[side];
    if (next && proof.is_on()) next->number = first + side;
    if (next && next->bound > node.bound) proof.bound(*next);
    if (!split.is_open(side)) next.reset();
  }
  return Successors::branches(std::move(split.sides[0]), std::move(split.sides[1]));
}

// An edge that has been tried anywhere is ranked well enough by its pseudo-costs. So past the first
// batch, trials are only for promising edges that have never had one.
void Branching::keep_untried(const Node& node) {
  constexpr int kBatch = PrimalDualClimber::kBatch, kPromising = 12 * kBatch;
  if (count(candidates_) <= kBatch) return;
  candidates_.resize(std::min(count(candidates_), kPromising));
  const auto was_tried = [&](const Candidate& candidate) {
    return pseudo_costs_[node.graph->edges[candidate.edge]].samples > 0;
  };
  const auto end = std::remove_if(candidates_.begin() + kBatch, candidates_.end(), was_tried);
  candidates_.resize((end - candidates_.begin()) / kBatch * kBatch);
}

// Strong branching: of the leading candidates, the one whose children gain most.
Branching::Split Branching::strongest(const Node& node) {
  Climber& climber = bounding_.climber(node);
  if (node.method == Method::kPrimalDual && context_.options.pseudo_costs) keep_untried(node);
  std::vector<int> edges;
  for (const Candidate& candidate : candidates_) edges.push_back(candidate.edge);
  climber.start_trials(node, edges);
  // A policy is taught on trials along 1-trees, and learns from the poor candidates too.
  const bool teaches = context_.hooks.on_outcome && node.method == Method::kTrees;
  int most = 1, winner = 0;
  double best_score = -1, threshold = 0;
  std::optional<Split> best;
  for (int rank = 0; rank < std::min(std::max(teaches ? 12 : 1, most), count(edges)); ++rank) {
    const int edge = edges[rank];
    threshold = static_cast<double>(context_.incumbent.threshold());
    const double gap = std::max(threshold - node.estimate, 1.0), flow = bounding_.flow()[edge];
    Climber::Pair gain = {gap, gap};
    std::optional<Split> trial;
    if (const std::optional<Climber::Pair> estimates = climber.preview(rank)) {
      for (const int side : {0, 1})
        gain[side] = std::clamp((*estimates)[side] - node.estimate, 0.0, gap);
    } else {
      trial = climbed_children(node, rank, threshold);
      for (const int side : {0, 1}) {
        if (trial->is_open(side)) gain[side] = trial->sides[side]->estimate - node.estimate;
      }
    }
    if (teaches) {
      context_.hooks.on_outcome(
          Choice::kBranch, describe(node, edge),
          {soft_log(gain[0] / context_.edge_scale), soft_log(gain[1] / context_.edge_scale)});
    }
    if (rank < most)
      pseudo_costs_.add(node.graph->edges[edge], {gain[0] / flow, gain[1] / (1 - flow)});
    if (trial && !(trial->is_open(0) && trial->is_open(1))) return std::move(*trial);
    const double score =
        (gain[0] + tuning_.gain_floor * gap) * (gain[1] + tuning_.gain_floor * gap);
    if (score > best_score) {
      best_score = score;
      winner = rank;
      best = std::move(trial);
      most = climber.trials_worth(gap / std::sqrt(score));
    }
    if (context_.control.stopped()) break;
  }
  return best ? std::move(*best) : climbed_children(node, winner, threshold);
}

Successors Branching::split(Node& node) {
  const BranchRule rule = context_.options.branching;
  if (rule != BranchRule::kReplacement) {
    rank_fractional(node);
    if (!candidates_.empty()) {
      const std::optional<int> chosen = callers_choice(node);
      if (!chosen && rule == BranchRule::kStrong) return commit(node, strongest(node));
      return commit(node, children(node, chosen.value_or(candidates_[0].edge)));
    }
  }
  if (bounding_.pricing().evaluate(node) == kInfiniteWeight) {
    bounding_.proof().bound(node);
    return Successors::pruned();
  }
  rank_irreplaceable(node);
  if (!candidates_.empty())
    return commit(node, children(node, callers_choice(node).value_or(candidates_[0].edge)));
  // The whole 1-tree is mandatory, so it is the node's only tour or there is none.
  if (bounding_.propagate(node)) throw std::logic_error("an open node has no edge to branch on");
  return Successors::pruned();
}

}  // namespace hk

#include "search/branching.hpp"

#include <cmath>
#include <stdexcept>

namespace hk {

// The node's 1-tree has just been evaluated.
std::optional<int> Branching::most_irreplaceable(const Node& node) {
  Pricing& pricing = bounding_.pricing();
  pricing.find_marginal_costs(node);
  pricing.find_replacement_costs(node);
  std::optional<int> best;
  for (const int e : pricing.tree()) {
    if (is_open(node.state[e]) && (!best || pricing.penalty(e) > pricing.penalty(*best))) best = e;
  }
  return best;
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
  if (!learned()) return;
  const int shortlist = std::min(count(candidates_), tuning_.shortlist);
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

void Branching::try_to_refute(Node& child) {
  if (!bounding_.prove(child)) child.bound = kInfiniteWeight;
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

// Tries the leading candidates with short ascents. The chosen children keep their multipliers.
std::optional<Branching::Split> Branching::strongest(const Node& node) {
  const AscentPlan plan{tuning_.trial_steps, tuning_.trial_stride, tuning_.trial_ending};
  const auto& on_outcome = context_.hooks.on_outcome;
  const int least = on_outcome ? 12 : 1;  // a rollout learns from the poor candidates too
  int most = 1;
  std::optional<Split> best;
  double best_score = -1;
  for (int i = 0; i < std::min(std::max(least, most), count(candidates_)); ++i) {
    const int edge = candidates_[i].edge;
    const auto threshold = static_cast<double>(context_.incumbent.threshold());
    const double gap = std::max(threshold - node.estimate, 1.0);
    Split trial = children(node, edge);
    std::array<double, 2> gain = {gap, gap};
    for (const int side : {0, 1}) {
      std::optional<Node>& next = trial.sides[side];
      if (!next) continue;
      const double estimate = bounding_.probe(*next, plan);
      if (estimate > threshold) try_to_refute(*next);
      if (!trial.is_open(side)) continue;
      next->estimate = std::max(node.estimate, std::min(estimate, threshold));
      gain[side] = next->estimate - node.estimate;
    }
    const double flow = bounding_.flow()[edge];
    if (on_outcome) {
      on_outcome(
          Choice::kBranch, describe(node, edge),
          {soft_log(gain[0] / context_.edge_scale), soft_log(gain[1] / context_.edge_scale)});
    }
    if (i < most)
      pseudo_costs_.add(node.graph->edges[edge], {gain[0] / flow, gain[1] / (1 - flow)});
    if (!trial.is_open(0) || !trial.is_open(1)) return trial;
    const double score =
        (gain[0] + tuning_.gain_floor * gap) * (gain[1] + tuning_.gain_floor * gap);
    if (score > best_score) {
      best_score = score;
      best = std::move(trial);
      // The more levels it will take to close the gap, the more a better choice is worth.
      const double levels = gap / std::sqrt(score);
      most = static_cast<int>(
          std::min(tuning_.least_trials + tuning_.trials_per_level * levels, tuning_.most_trials) *
          (learned() ? tuning_.learned_trial_share : 1));
    }
    if (context_.control.stopped()) break;
  }
  return best;
}

// Tries as many of the leading candidates as fit the lanes.
std::optional<Branching::Split> Branching::strongest_by_flow(const Node& node) {
  if (candidates_.empty()) return {};
  const int tried = std::min(SlicedMatrix::kLanes / 2, count(candidates_));
  Trials& trials = bounding_.trials(node);
  trials.start(node.pace);
  for (int lane = 0; lane < SlicedMatrix::kLanes; ++lane)
    trials.fix(lane, candidates_[lane / 2 % tried].edge, lane % 2);
  trials.run(tuning_.flow_trial_steps);

  const double gap =
      std::max(static_cast<double>(context_.incumbent.threshold()) - node.estimate, 1.0);
  const auto gain = [&](int candidate, int side) {
    return std::clamp(trials.estimate(2 * candidate + side) - node.estimate, 0.0, gap);
  };
  const auto score = [&](int candidate) {
    return (gain(candidate, 0) + tuning_.gain_floor * gap) *
           (gain(candidate, 1) + tuning_.gain_floor * gap);
  };
  int winner = 0;
  for (int i = 0; i < tried; ++i) {
    const int edge = candidates_[i].edge;
    pseudo_costs_.add(node.graph->edges[edge],
                      {gain(i, 0) / node.flow[edge], gain(i, 1) / (1 - node.flow[edge])});
    if (score(i) > score(winner)) winner = i;
  }
  Split best = children(node, candidates_[winner].edge);
  for (const int side : {0, 1}) {
    std::optional<Node>& next = best.sides[side];
    if (!next) continue;
    trials.store(2 * winner + side, *next);
    next->pace = node.pace;
    next->estimate += gain(winner, side);
    if (gain(winner, side) == gap) try_to_refute(*next);
  }
  return best;
}

Successors Branching::split(Node& node) {
  const BranchRule rule = context_.options.branching;
  if (rule != BranchRule::kReplacement) {
    rank_fractional(node);
    if (rule == BranchRule::kFractional && !candidates_.empty())
      return commit(node, children(node, candidates_[0].edge));
    std::optional<Split> best = node.has_flow() ? strongest_by_flow(node) : strongest(node);
    if (best) return commit(node, std::move(*best));
  }
  if (bounding_.pricing().evaluate(node) == kInfiniteWeight) {
    bounding_.proof().bound(node);
    return Successors::pruned();
  }
  if (const std::optional<int> edge = most_irreplaceable(node))
    return commit(node, children(node, *edge));
  // The whole 1-tree is mandatory, so it is the node's only tour or there is none.
  if (bounding_.propagate(node)) throw std::logic_error("an open node has no edge to branch on");
  return Successors::pruned();
}

}  // namespace hk

#include "branching.hpp"

#include <cmath>

#include "tune.hpp"

namespace hk {

int Branching::most_irreplaceable(const Node& node) {
  Pricing& pricing = bounding_.pricing();
  int best = -1;
  if (pricing.evaluate(node) == kInfiniteWeight) return best;
  pricing.find_marginal_costs(node);
  pricing.find_replacement_costs(node);
  for (const int e : pricing.tree()) {
    if (is_open(node.state[e]) && (best < 0 || pricing.penalty(e) > pricing.penalty(best))) best = e;
  }
  return best;
}

void Branching::rank_fractional(const Node& node) {
  const Graph& graph = *node.graph;
  const Weight cheapest = context_.units.weight(context_.problem.costs().smallest());
  candidates_.clear();
  for (int e = 0; e < graph.size(); ++e) {
    const double flow = bounding_.flow()[e];
    if (!is_open(node.state[e]) || flow < 0.03 || flow > 0.97) continue;
    const double length = static_cast<double>(graph.weights[e] - cheapest) / context_.edge_scale;
    double score = std::pow(flow * (1 - flow), TUNE(b_frac, 0.73)) * std::pow(length + TUNE(b_len0, 0.39), TUNE(b_len, 0.77)) * std::pow(flow, TUNE(b_up, 0.13));
    if (context_.options.pseudo_costs) {
      const PseudoCosts::Record record = pseudo_costs_[graph.edges[e]];
      const double floor = 1e-3 * context_.edge_scale;
      const double learned = std::sqrt((record.rate[0] * flow + floor) * (record.rate[1] * (1 - flow) + floor));
      score = record.samples > 0 ? learned * std::pow(score * 4, TUNE(b_mix, 0.42)) : learned * score * 4 * TUNE(b_new, 0.51);
    }
    candidates_.push_back({score, e});
  }
  std::ranges::sort(candidates_, std::greater{}, &Candidate::score);
}

std::optional<Node> Branching::child(const Node& node, int edge, bool mandatory) {
  Node next = node;
  next.state[edge] = mandatory ? EdgeState::kMandatory : EdgeState::kForbidden;
  next.decisions.push_back({node.graph->edges[edge], mandatory});
  if (!bounding_.propagate(next)) return {};
  return next;
}

std::vector<Node> Branching::children(const Node& node, int edge) {
  std::vector<Node> both;
  for (const bool mandatory : {false, true}) {
    if (std::optional<Node> next = child(node, edge, mandatory)) both.push_back(std::move(*next));
  }
  return both;
}

// Tries the leading candidates with short ascents. The chosen children keep their multipliers.
std::vector<Node> Branching::strongest(const Node& node) {
  const Climb plan{static_cast<int>(TUNE(sb_steps, 35.0)), TUNE(sb_stride, 5.7), TUNE(sb_end, 0.15)};
  int most = 1;
  std::vector<Node> best;
  double best_score = -1;
  for (int i = 0; i < std::min(most, count(candidates_)); ++i) {
    const int edge = candidates_[i].edge;
    const auto threshold = static_cast<double>(context_.incumbent.threshold());
    const double gap = std::max(threshold - node.estimate, 1.0);
    std::vector<Node> trial = children(node, edge);
    std::array<double, 2> gain = {gap, gap};
    std::erase_if(trial, [&](Node& next) {
      const double estimate = bounding_.probe(next, plan);
      if (estimate > threshold && !bounding_.prove(next)) return true;
      next.estimate = std::max(node.estimate, std::min(estimate, threshold));
      gain[next.decisions.back().mandatory] = next.estimate - node.estimate;
      return false;
    });
    const double flow = bounding_.flow()[edge];
    pseudo_costs_.add(node.graph->edges[edge], {gain[0] / flow, gain[1] / (1 - flow)});
    if (trial.size() < 2) return trial;
    const double score = (gain[0] + TUNE(sb_eps, 0.011) * gap) * (gain[1] + TUNE(sb_eps, 0.011) * gap);
    if (score > best_score) {
      best_score = score;
      best = std::move(trial);
      // The more levels it will take to close the gap, the more a better choice is worth.
      const double levels = gap / std::sqrt(score);
      most = static_cast<int>(std::min(TUNE(sb_min, 1.8) + TUNE(sb_level, 0.78) * levels, TUNE(sb_top, 7.5)));
    }
    if (context_.control.stopped()) break;
  }
  return best;
}

std::vector<Node> Branching::split(Node& node) {
  const BranchRule rule = context_.options.branching;
  if (rule != BranchRule::kReplacement) {
    rank_fractional(node);
    if (!candidates_.empty()) {
      return rule == BranchRule::kStrong ? strongest(node) : children(node, candidates_[0].edge);
    }
  }
  const int edge = most_irreplaceable(node);
  return edge < 0 ? std::vector<Node>{} : children(node, edge);
}

}  // namespace hk

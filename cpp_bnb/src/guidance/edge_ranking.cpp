#include "guidance/edge_ranking.hpp"

#include <cmath>

#include "support/rough_math.hpp"
#include "trees/pricing.hpp"

namespace hk {
namespace {

std::vector<Edge> promising_edges(const Graph& graph, std::span<const float> flow,
                                  const Candidates& candidates) {
  std::vector<Edge> edges;
  for (int e = 0; e < count(flow); ++e) {
    if (flow[e] > 0) edges.push_back(graph.edges[e]);
  }
  for (int city = 0; city < count(candidates); ++city) {
    for (const int other : candidates[city]) edges.push_back({city, other});
  }
  normalise(edges);
  return edges;
}

// Lengths are in typical edges, above the cheapest.
struct Surroundings {
  float reach = 0.03f;     // about the mean length of the city's edges with flow
  float lightest = 1e30f;  // its least edge, with the multipliers
};

}  // namespace

EdgeFeatures describe_edges(Context& context, const Node& climbed, std::span<const float> flow,
                            const Candidates& candidates) {
  std::vector<Edge> edges = promising_edges(*climbed.graph, flow, candidates);
  if (count(edges) > kMaxGraphEdges || context.control.stopped()) return {};
  Node node = climbed;
  node.flow.assign(flow.begin(), flow.end());
  node = moved_onto(context.problem, node, std::move(edges));
  const Graph& graph = *node.graph;
  Pricing pricing(context.units);
  if (context.control.stopped() || pricing.evaluate(node) == kInfiniteWeight) return {};
  pricing.find_marginal_costs(node);
  if (context.control.stopped()) return {};
  pricing.find_replacement_costs(node);
  if (context.control.stopped()) return {};

  const Weight cheapest = context.units.weight(context.problem.costs().smallest());
  const auto measured = [&](auto weight) {
    return static_cast<float>(static_cast<double>(weight) / context.edge_scale);
  };
  const auto length_of = [&](int e) { return measured(graph.weights[e] - cheapest); };
  const auto weight_of = [&](int e) {
    return length_of(e) + measured(node.theta[graph.edges[e].u] + node.theta[graph.edges[e].v]);
  };
  std::vector<Surroundings> around(graph.cities);
  for (int e = 0; e < graph.size(); ++e) {
    for (const int city : {graph.edges[e].u, graph.edges[e].v}) {
      around[city].reach += node.flow[e] * length_of(e) / 2;
      around[city].lightest = std::min(around[city].lightest, weight_of(e));
    }
  }

  EdgeFeatures features{graph.cities, graph.edges, {}};
  features.values.reserve(graph.edges.size() * EdgeFeatures::kColumns);
  for (int e = 0; e < graph.size(); ++e) {
    const Surroundings &p = around[graph.edges[e].u], &q = around[graph.edges[e].v];
    const auto softened = [per_reach = 2 / (p.reach + q.reach)](float length) {
      return rough_log2(1 + clamped(length * per_reach, 0, 30));
    };
    const float own = node.flow[e], in_tree = pricing.in_tree(e);
    const float penalty = is_open(node.state[e]) ? measured(pricing.penalty(e)) : 1e30f;
    const std::array<float, EdgeFeatures::kColumns> row = {
        own,
        static_cast<float>(own > 0.01f),
        4 * own * (1 - own),
        in_tree,
        softened(30 * penalty) * (1 - in_tree) / 2,
        softened(30 * penalty) * in_tree / 2,
        softened(2 * penalty) * (1 - 2 * in_tree),
        softened(length_of(e)),
        softened(2 * weight_of(e) - p.lightest - q.lightest),
        clamped(std::abs(rough_log2(p.reach) - rough_log2(q.reach)), 0, 5)};
    features.values.insert(features.values.end(), row.begin(), row.end());
  }
  return features;
}

RankedEdges rank_edges(Context& context, const Node& climbed, std::span<const float> flow,
                       const Candidates& candidates) {
  const double start = context.control.seconds();
  const EdgeFeatures features = describe_edges(context, climbed, flow, candidates);
  const std::vector<float> log_odds = context.hooks.rank_edges(features, context.control);
  RankedEdges chances;
  for (int e = 0; e < count(log_odds); ++e) {
    const double odds_against = std::exp(double{-clamped(log_odds[e], -30, 30)});
    chances.push_back({1 / (1 + odds_against), features.edges[e]});
  }
  context.model_nanoseconds += std::llround(1e9 * (context.control.seconds() - start));
  return chances;
}

}  // namespace hk

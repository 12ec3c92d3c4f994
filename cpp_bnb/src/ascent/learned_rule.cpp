#include "ascent/learned_rule.hpp"

#include "support/rough_math.hpp"
#include "support/smallest.hpp"

namespace hk {
namespace {

constexpr int kShortEdges = 5;

// The logarithms of a city's shortest edges that are not mandatory, in typical edges above the
// cheapest. The last stands in for any that the city lacks.
std::array<float, kShortEdges> short_edges(const Context& context, const Graph& graph, int city) {
  Smallest<Weight> shortest(kShortEdges);
  for (const auto [other, e] : graph.at[city]) {
    if (!context.problem.is_mandatory(city, other)) shortest.offer(graph.weights[e], e);
  }
  const Weight cheapest = context.units.weight(context.problem.costs().smallest());
  std::array<float, kShortEdges> logs{};
  auto rest = logs.begin();
  for (const auto& entry : shortest) {
    const double length = static_cast<double>(entry.value - cheapest) / context.edge_scale;
    std::fill(rest++, logs.end(), rough_log2(0.03f + clamped(static_cast<float>(length), 0, 1e4f)));
  }
  return logs;
}

}  // namespace

LearnedRule::LearnedRule(const Context& context, const RuleWeights& weights, const Graph& graph,
                         const Relaxation& relaxation, ClusterSteps& clusters, int steps)
    : clusters_(clusters),
      city_cells_(weights.city, relaxation.cities()),
      cluster_cells_(weights.cluster, clusters.moves()),
      cluster_slopes_(clusters.moves()),
      cluster_steps_(clusters.moves()) {
  const float duration = rough_log2(static_cast<float>(steps)) - 4.5f;
  const float is_warm =
      std::ranges::any_of(relaxation.start(), [](double theta) { return theta != 0; });

  std::vector<double> reach(relaxation.cities());
  for (int city = 0; city < graph.cities; ++city) {
    const int variable = relaxation.variable_of(city);
    if (variable < 0) continue;
    const auto logs = short_edges(context, graph, city);
    const float is_leaf = relaxation.excess()[variable] < 0;
    reach[variable] = logs[1];
    city_cells_.describe(variable, 0,
                         {1.5f, duration, is_warm, is_leaf, logs[1], logs[1] - logs[0],
                          logs[2] - logs[1], logs[4] - logs[2]});
  }

  std::vector<double> total_reach(clusters.moves());
  clusters.gather(reach.data(), total_reach.data());
  for (int move = 0; move < clusters.moves(); ++move) {
    const int index = move % count(clusters.ranges());
    const ClusterSteps::Range& range = clusters.ranges()[index];
    const auto size = static_cast<float>(range.end - range.begin);
    const float separation = rough_log2(static_cast<float>(range.separation));
    const float is_opposed = move != index;
    cluster_cells_.describe(
        move, separation,
        {1.5f, duration, is_warm, is_opposed, 0.6f * clamped(separation + 1.5f, -3, 3),
         0.5f * clamped(separation, 0, 8), 0.4f * clamped(rough_log2(size) - 2, -2, 8),
         static_cast<float>(total_reach[index]) / size});
  }
}

void LearnedRule::step(float progress, const double* slopes, double* direction) {
  city_cells_.step(progress, slopes, direction);
  clusters_.gather(slopes, cluster_slopes_.data());
  cluster_cells_.step(progress, cluster_slopes_.data(), cluster_steps_.data());
  clusters_.scatter(cluster_steps_.data(), direction);
}

}  // namespace hk

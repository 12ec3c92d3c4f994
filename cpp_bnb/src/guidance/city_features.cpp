#include "guidance/city_features.hpp"

namespace hk {

void CityFeatures::measure(const Node& node, std::span<const float> flow, const Pricing& pricing,
                           Weight cheapest, double edge_scale) {
  const Graph& graph = *node.graph;
  const auto unit = static_cast<float>(1 / edge_scale);
  cities.assign(graph.cities, {});
  for (int e = 0; e < graph.size(); ++e) {
    if (node.state[e] == EdgeState::kParked || node.state[e] == EdgeState::kForbidden) continue;
    const float length = static_cast<float>(graph.weights[e] - cheapest) * unit;
    const float room = flow[e] < 0.02f ? static_cast<float>(pricing.penalty(e)) * unit : 3;
    for (City* city : {&cities[graph.edges[e].u], &cities[graph.edges[e].v]}) {
      city->room = std::min(city->room, room);
      city->reach += 0.5f * flow[e] * length;
      city->doubt += flow[e] * (1 - flow[e]);
    }
  }
  for (const PricedCut& priced : node.cuts) {
    const float price = static_cast<float>(priced.price) * unit;
    for (const auto& [a, b] : priced.cut->inequality->dominoes) {
      cities[a.front()].load += price;
      cities[b.front()].load += price;
    }
  }
}

}  // namespace hk

#include "cuts/support_graph.hpp"

namespace hk {

void SupportGraph::build(const Graph& graph, std::span<const float> flow, float least_flow) {
  cities = graph.cities;
  edges.clear();
  flows.clear();
  for (int e = 0; e < graph.size(); ++e) {
    if (flow[e] < least_flow) continue;
    edges.push_back(graph.edges[e]);
    flows.push_back(flow[e]);
  }
  at.build(cities, edges);

  constexpr int kUnseen = -2;
  up.assign(cities, {kUnseen, -1});
  order.clear();
  int dimension = count(edges);
  for (int root = 0; root < cities; ++root) {
    if (up[root].city != kUnseen) continue;
    up[root].city = -1;
    order.push_back(root);
    for (int i = count(order) - 1; i < count(order); ++i) {
      const int city = order[i];
      for (const auto [child, edge] : at[city]) {
        if (up[child].city != kUnseen) continue;
        up[child] = {city, edge};
        order.push_back(child);
        --dimension;
      }
    }
  }

  words_ = dimension / 64 + 1;
  const int stride = words_ + 1;
  cycles_.assign(edges.size() * stride, 0);
  for (int e = 0, cycle = 0; e < count(edges); ++e) {
    if (up[edges[e].u].edge == e || up[edges[e].v].edge == e) continue;
    cycles_[e * stride + cycle / 64] = std::uint64_t{1} << (cycle % 64);
    cycles_[e * stride + words_] = scramble(++cycle);
  }
  // The edges at a city form a cut, so the one to its parent is the sum of the others.
  for (int i = cities - 1; i >= 0; --i) {
    const int above = up[order[i]].edge;
    if (above < 0) continue;
    for (const auto [other, edge] : at[order[i]]) {
      if (edge == above) continue;
      for (int w = 0; w < stride; ++w) cycles_[above * stride + w] ^= cycles_[edge * stride + w];
    }
  }
}

}  // namespace hk

#include "cuts/support_graph.hpp"

#include <numeric>
#include <utility>

namespace hk {

std::vector<std::vector<int>> grow_regions(const Graph& graph, std::span<const float> flow,
                                           float least_flow, int most, Random& random) {
  const int n = graph.cities, parts = (n + most - 1) / most, each = (n + parts - 1) / parts;
  std::vector<std::vector<int>> regions(parts);
  if (parts == 1) {
    regions[0].resize(n);
    std::iota(regions[0].begin(), regions[0].end(), 0);
    return regions;
  }
  std::vector<char> taken(n);
  std::vector<int> fringe{random.below(n)};  // a region starts where an earlier one ended
  int unvisited = 0, left = n;
  for (std::vector<int>& region : regions) {
    const auto take = [&](int city) {
      if (taken[city]) return;
      (count(region) < each ? region : fringe).push_back(city);
      taken[city] = !region.empty() && region.back() == city;
      left -= taken[city];
    };
    for (int i = 0; i < count(region) || (count(region) < each && left > 0); ++i) {
      while (i == count(region)) {
        if (fringe.empty()) fringe.push_back(unvisited++);
        const int seed = fringe.back();
        fringe.pop_back();
        take(seed);
      }
      for (const auto [other, e] : graph.at[region[i]]) {
        if (flow[e] >= least_flow) take(other);
      }
    }
  }
  return regions;
}

std::vector<int> SupportGraph::cities_of(std::span<const int> own) const {
  std::vector<int> all;
  all.reserve(own.size());
  for (const int shrunk : own) {
    for (int city = city_of[shrunk]; city >= 0; city = next_[city]) all.push_back(city);
  }
  return all;
}

void SupportGraph::shrink(const Graph& graph, std::span<const float> flow, float least_flow,
                          std::span<const int> region, std::span<const int> leaders) {
  number_.assign(graph.cities, -1);
  next_.resize(graph.cities);
  city_of.clear();
  std::vector<int> first_with(leaders.size(), -1);
  for (const int city : region) {
    const int first = leaders.empty() ? -1 : first_with[leaders[city]];
    if (first >= 0) {
      number_[city] = number_[first];
      next_[city] = std::exchange(next_[first], city);
      continue;
    }
    if (!leaders.empty()) first_with[leaders[city]] = city;
    number_[city] = count(city_of);
    next_[city] = -1;
    city_of.push_back(city);
  }
  outside = count(region) < graph.cities ? count(city_of) : -1;
  cities = count(city_of) + (outside >= 0);

  edges.clear();
  flows.clear();
  std::vector<int> last_edge_to(cities, -1);
  for (int u = 0; u < count(city_of); ++u) {
    const int first_edge = count(edges);
    for (int city = city_of[u]; city >= 0; city = next_[city]) {
      for (const auto [other, e] : graph.at[city]) {
        const int v = number_[other] < 0 ? outside : number_[other];
        if (flow[e] < least_flow || v <= u) continue;
        if (last_edge_to[v] < first_edge) {
          last_edge_to[v] = count(edges);
          edges.push_back({u, v});
          flows.push_back(0);
        }
        flows[last_edge_to[v]] += flow[e];
      }
    }
  }
}

void SupportGraph::build(const Graph& graph, std::span<const float> flow, float least_flow,
                         std::span<const int> region, std::span<const int> leaders) {
  shrink(graph, flow, least_flow, region, leaders);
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

#include "problem/graph.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

#include "problem/links.hpp"

namespace hk {

void Adjacency::build(int cities, std::span<const Edge> edges) {
  start_.assign(cities + 2, 0);
  for (const auto [u, v] : edges) ++start_[u + 2], ++start_[v + 2];
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  entries_.resize(2 * edges.size());
  for (int e = 0; e < count(edges); ++e) {
    const auto [u, v] = edges[e];
    entries_[start_[u + 1]++] = {v, e};
    entries_[start_[v + 1]++] = {u, e};
  }
}

Graph::Graph(const Problem& problem, std::vector<Edge> sorted_edges)
    : cities(problem.size()), edges(std::move(sorted_edges)) {
  if (size() > kMaxGraphEdges) throw std::length_error("too many edges for a sparse graph");
  weights.reserve(edges.size());
  for (const auto [u, v] : edges) weights.push_back(problem.units().weight(problem.costs()(u, v)));
  at.build(cities, edges);
}

int Graph::find(int u, int v) const {
  const auto around = at[u];
  const auto found = std::ranges::lower_bound(around, v, {}, &Incidence::city);
  return found != around.end() && found->city == v ? found->edge : -1;
}

void normalise(std::vector<Edge>& edges) {
  int cities = 0;
  for (Edge& edge : edges) edge = edge.ordered(), cities = std::max(cities, edge.v + 1);
  std::vector<Edge> sorted(edges.size());
  for (int Edge::* end : {&Edge::v, &Edge::u}) {  // two stable counting sorts
    std::vector<int> next(cities + 1);
    for (const Edge& edge : edges) ++next[edge.*end + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Edge& edge : edges) sorted[next[edge.*end]++] = edge;
    edges.swap(sorted);
  }
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

std::vector<double> two_sides(const Graph& graph) {
  std::vector<double> sides(graph.cities);
  sides[0] = 1;
  std::vector<int> reached{0};
  for (int i = 0; i < count(reached); ++i) {
    const double own = sides[reached[i]];
    for (const auto [other, edge] : graph.at[reached[i]]) {
      if (sides[other] == own) return {};
      if (std::exchange(sides[other], -own) == 0) reached.push_back(other);
    }
  }
  return sides;
}

Tour tour_from_edges(int cities, std::span<const Edge> edges) {
  if (count(edges) != cities) return {};
  Links beside(cities, {-1, -1});
  for (const auto [u, v] : edges) {
    if (beside[u][1] >= 0 || beside[v][1] >= 0) return {};
    relink(beside, u, -1, v);
    relink(beside, v, -1, u);
  }
  Tour tour;
  follow_links(beside, 0, 0, tour);
  return count(tour) == cities ? tour : Tour{};
}

}  // namespace hk

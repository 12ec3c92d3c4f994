#include "sparse_graph.hpp"

#include "problem/bridges.hpp"

namespace hk {
namespace {

constexpr int kSparseNeighbours = 9;  // a sketch links a city to 8 others

// Edges from each city to the next, wherever the other edges leave the two apart.
void join_parts(const Problem& problem, std::vector<Edge>& edges) {
  UnionFind parts(problem.size());
  for (const auto [u, v] : edges) parts.join(u, v);
  for (int city = kSpecialCity + 2; city < problem.size(); ++city) {
    if (problem.cost(city - 1, city) < kInfinity && parts.join(city - 1, city))
      edges.push_back({city - 1, city});
  }
}

Node sparse_root(const Problem& problem, int neighbours, Control& control) {
  const int n = problem.size();
  const Neighbourhood around = find_neighbours(problem, neighbours, control);
  std::vector<Edge> edges = find_bridges(problem, around, control);
  for (int city = 0; city < n; ++city) {
    for (const int other : around.nearest[city]) edges.push_back({city, other});
    for (const int other : problem.partners(city)) {
      if (other >= 0) edges.push_back({city, other});
    }
  }
  std::erase_if(edges, [](Edge edge) { return edge.ordered().u == kSpecialCity; });
  join_parts(problem, edges);
  for (int city = kSpecialCity + 1; city < n; ++city) {
    if (problem.cost(kSpecialCity, city) < kInfinity) edges.push_back({kSpecialCity, city});
  }
  normalise(edges);
  if (count(edges) > kMaxGraphEdges && neighbours > 1)
    return sparse_root(problem, neighbours / 2, control);
  return make_node(problem, std::move(edges), std::vector<double>(n));
}

}  // namespace

SparseGraph::SparseGraph(const Problem& problem, const Node* node, Control& control)
    : ModelGraph(problem.size()),
      units_(problem.units()),
      node_(node ? *node : sparse_root(problem, kSparseNeighbours, control)),
      pricing_(problem.units()),
      start_{0} {
  node_.cuts.clear();
  const Graph& graph = *node_.graph;
  for (int city = 0; city < graph.cities; ++city) {
    for (const auto [other, e] : graph.at[city]) {
      if (node_.state[e] == EdgeState::kForbidden) continue;
      if (node_.state[e] == EdgeState::kMandatory && city < other) add_mandatory(city, other);
      cities_.push_back(other);
      costs_.push_back(units_.cost(static_cast<double>(graph.weights[e])));
    }
    start_.push_back(count(cities_));
  }
}

double SparseGraph::cost(int u, int v) const {
  const Row row = edges_at(u);
  const auto found = std::ranges::lower_bound(row.cities, v);
  return found != row.cities.end() && *found == v ? row.costs[found - row.cities.begin()]
                                                  : kInfinity;
}

OneTree SparseGraph::one_tree(std::span<const double> theta) const {
  for (int city = 0; city < size(); ++city)
    node_.theta[city] = theta[city] * static_cast<double>(units_.one);
  if (pricing_.evaluate(node_) == kInfiniteWeight) return {kInfinity, {}};
  OneTree tree{units_.cost(static_cast<double>(pricing_.bound())), {}};
  for (const int e : pricing_.tree()) tree.edges.push_back(node_.graph->edges[e]);
  return tree;
}

}  // namespace hk

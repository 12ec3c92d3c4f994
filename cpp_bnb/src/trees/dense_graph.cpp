#include "trees/dense_graph.hpp"

#include <numeric>
#include <stdexcept>

#include "support/union_find.hpp"

namespace hk {

DenseGraph::DenseGraph(int cities, std::vector<double> costs, std::span<const Edge> mandatory)
    : ModelGraph(cities), costs_(std::move(costs)), all_cities_(cities) {
  if (cities < 3 || costs_.size() != static_cast<std::size_t>(cities) * cities) {
    throw std::invalid_argument("expected a square matrix of at least 3 cities");
  }
  std::iota(all_cities_.begin(), all_cities_.end(), 0);
  UnionFind paths(cities);
  for (const auto [u, v] : mandatory) {
    if (u < 0 || v < 0 || u >= cities || v >= cities) throw std::invalid_argument("no such city");
    if (is_mandatory(u, v)) continue;
    contradictory_ |= row(u)[v] == kInfinity || partners_[u][1] >= 0 || partners_[v][1] >= 0 ||
                      (u != kSpecialCity && v != kSpecialCity && !paths.join(u, v));
    add_mandatory(u, v);
  }
}

OneTree DenseGraph::one_tree(std::span<const double> theta) const {
  OneTree tree{kInfinity, {}};
  if (contradictory_) return tree;
  tree.edges = dense_one_tree([&](int city, double*) { return row(city); }, 1, theta, partners_);
  if (tree.edges.empty()) return tree;
  // Summed by degree, so that huge multipliers that cancel cost no precision.
  std::vector<int> excess(size(), -2);
  tree.bound = 0;
  for (const auto [u, v] : tree.edges) {
    tree.bound += row(u)[v];
    ++excess[u], ++excess[v];
  }
  for (int city = 0; city < size(); ++city) tree.bound += theta[city] * excess[city];
  return tree;
}

}  // namespace hk

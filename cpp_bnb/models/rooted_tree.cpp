#include "rooted_tree.hpp"

namespace hk {

RootedTree::RootedTree(int cities, std::span<const Edge> one_tree) : places_(cities) {
  constexpr int kRoot = kSpecialCity + 1;
  Adjacency edges_at;
  edges_at.build(cities, one_tree);
  places_[kRoot] = {kRoot, kRoot, 0};
  std::vector<int> queue = {kRoot};
  for (int i = 0; i < count(queue); ++i) {
    const int city = queue[i], far = places_[city].far, farther = places_[far].far;
    // Two leaps of the same length make one.
    const bool is_pair = depth(city) - depth(far) == depth(far) - depth(farther);
    for (const auto [child, edge] : edges_at[city]) {
      if (child == kSpecialCity || depth(child) >= 0) continue;
      places_[child] = {city, is_pair ? farther : city, depth(city) + 1};
      queue.push_back(child);
    }
  }
}

int RootedTree::hops(int u, int v) const {
  const int total = depth(u) + depth(v);
  if (depth(u) < depth(v)) std::swap(u, v);
  while (depth(u) > depth(v)) u = depth(places_[u].far) >= depth(v) ? places_[u].far : parent(u);
  while (u != v) {
    const bool may_leap = places_[u].far != places_[v].far;
    u = may_leap ? places_[u].far : parent(u);
    v = may_leap ? places_[v].far : parent(v);
  }
  return total - 2 * depth(u);
}

}  // namespace hk

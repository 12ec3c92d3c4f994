#include "cuts/chunks.hpp"

#include <cmath>
#include <map>

#include "cuts/priced_sets.hpp"
#include "support/union_find.hpp"

namespace hk {
namespace {

constexpr float kWhole = 0.97f;

// The support of a flow, with groups of cities shrunk. A group that was merged away is empty.
struct Groups {
  Groups(const Graph& graph, std::span<const float> flow)
      : cities(graph.cities), ties(graph.cities) {
    for (int city = 0; city < graph.cities; ++city) cities[city] = {city};
    for (int e = 0; e < graph.size(); ++e) {
      const auto [u, v] = graph.edges[e];
      if (flow[e] > 0.005f) ties[u][v] = ties[v][u] = flow[e];
    }
  }

  void merge(int kept, int gone) {
    if (cities[kept].size() < cities[gone].size()) cities[kept].swap(cities[gone]);
    cities[kept].insert(cities[kept].end(), cities[gone].begin(), cities[gone].end());
    cities[gone].clear();
    for (const auto& [other, flow] : ties[gone]) {
      ties[other].erase(gone);
      if (other != kept) ties[other][kept] = ties[kept][other] += flow;
    }
    ties[gone].clear();
  }

  // A third group that has a whole edge's flow with the two stands in for their own edge
  // (Padberg and Rinaldi, 1990).
  bool can_hide_nothing(int a, int b) const {
    for (const auto& [one, two] : {std::pair(a, b), std::pair(b, a)}) {
      for (const auto& [third, flow] : ties[one]) {
        const auto found = ties[two].find(third);
        if (third != two && flow + (found == ties[two].end() ? 0 : found->second) > kWhole)
          return true;
      }
    }
    return false;
  }

  template <class Rule>
  bool merge_whole_edges(std::span<const int> order, Rule allows) {
    bool merged = false;
    for (const int group : order) {
      for (const auto& [other, flow] : ties[group]) {
        if (flow < kWhole || !allows(group, other)) continue;
        merge(group, other);
        merged = true;
        break;
      }
    }
    return merged;
  }

  std::vector<std::vector<int>> cities;
  std::vector<std::map<int, float>> ties;
};

// Each time, it takes the group with most flow to the chunk, give or take some noise.
std::vector<int> grow(const Groups& groups, int seed, int size, Random& random) {
  std::vector<int> taken;
  std::map<int, double> pull{{seed, 0}};
  while (count(taken) < size && !pull.empty()) {
    const int next =
        std::ranges::max_element(pull, {}, [](const auto& own) { return own.second; })->first;
    pull.erase(next);
    taken.push_back(next);
    for (const auto& [other, flow] : groups.ties[next]) {
      if (std::ranges::find(taken, other) != taken.end()) continue;
      const auto [place, is_new] = pull.insert({other, 0});
      if (is_new) place->second = 0.4 * random.uniform() - 0.05 * count(taken);
      place->second += flow;
    }
  }
  return taken;
}

}  // namespace

std::vector<Chunk> cover_with_chunks(const Problem& problem, const Node& node, int size,
                                     const Tuning& tuning, Random& random) {
  const Graph& graph = *node.graph;
  const int n = graph.cities;
  Groups groups(graph, node.flow);
  std::vector<int> order(n);
  for (int i = 0; i < n; ++i) order[i] = i, std::swap(order[i], order[random.below(i + 1)]);
  UnionFind joined(n);
  const auto join = [&](int u, int v) {
    u = joined.find(u), v = joined.find(v);
    if (joined.join(v, u)) groups.merge(u, v);
  };
  if (problem.is_split()) {  // a place is never parted, and a whole step has only one direction
    for (int place = 0; place < n / 2; ++place) join(place, n / 2 + place);
    for (int e = 0; e < graph.size(); ++e) {
      if (node.flow[e] > kWhole) join(graph.edges[e].u, graph.edges[e].v);
    }
  }
  const double largest =
      random.uniform() < tuning.tight_share ? std::pow(n / 4.0, random.uniform()) * 2 : 0;
  for (const std::span<const int> set : priced_sets(node, 0, largest)) {
    for (const int city : set) join(set.front(), city);
  }
  const auto is_safe = [&](int a, int b) { return groups.can_hide_nothing(a, b); };
  while (groups.merge_whole_edges(order, is_safe)) continue;
  const double coarseness = tuning.chunk_coarseness * random.uniform() * random.uniform();
  groups.merge_whole_edges(order, [&](int, int) { return random.uniform() < coarseness; });

  int total = 0;
  for (const auto& own : groups.cities) total += !own.empty();
  std::vector<Chunk> chunks;
  std::vector<char> covered(n);
  for (const int seed : order) {
    if (covered[seed] || groups.ties[seed].size() < 3 || total < 6) continue;
    const std::vector<int> taken = grow(groups, seed, std::min(size, total - 1), random);
    Chunk& chunk = chunks.emplace_back();
    for (int i = 0; i < count(taken); ++i) {
      covered[taken[i]] |= 3 * i < size;
      chunk.push_back(groups.cities[taken[i]]);
    }
  }
  return chunks;
}

}  // namespace hk

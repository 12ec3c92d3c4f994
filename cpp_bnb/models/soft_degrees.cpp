#include "soft_degrees.hpp"

#include <algorithm>
#include <cmath>

#include "support/union_find.hpp"

namespace hk {
namespace {

constexpr double kNegligible = 7;  // softnesses above the tree edge

class EdgeSharing {
 public:
  EdgeSharing(const ModelGraph& graph, std::span<const double> theta, std::span<const double> reach)
      : degrees(graph.size(), kSoftColumns), graph_(graph), theta_(theta), reach_(reach) {
    for (int city = 0; city < graph.size(); ++city)
      std::fill_n(degrees[city], kSoftnesses.size(), -2.0f);
  }

  double weight(Edge edge) const {
    if (graph_.is_mandatory(edge.u, edge.v)) return -kInfinity;
    return graph_.cost(edge.u, edge.v) + theta_[edge.u] + theta_[edge.v];
  }

  // Shares `edge` among all edges between the two parts. A mandatory edge has no rivals.
  template <class IsInOther>
  void share(Edge edge, std::span<const int> one, std::span<const int> other,
             IsInOther is_in_other) {
    const double least = weight(edge), reach = (reach_[edge.u] + reach_[edge.v]) / 2;
    const double most = least + kNegligible * kSoftnesses.back() * reach;
    rivals_.clear();
    const auto consider = [&](int u, int v, double cost) {
      const double rival = cost + theta_[u] + theta_[v];
      if (reach > 0 && rival < most && is_in_other(v))
        rivals_.push_back({u, v, std::max(rival - least, 0.0) / reach, 0});
    };
    for (const int u : one) {
      const auto [ends, costs] = graph_.edges_at(u);
      if (count(ends) == graph_.size()) {  // a row of a matrix, where the other part is shorter
        for (const int v : other) consider(u, v, costs[v]);
      } else {
        for (int i = 0; i < count(ends); ++i) consider(u, ends[i], costs[i]);
      }
    }
    if (rivals_.empty()) rivals_.push_back({edge.u, edge.v, 0, 0});
    for (int column = 0; column < count(kSoftnesses); ++column) spread(column);
  }

  Table degrees;

 private:
  struct Rival {
    int u, v;
    double dearer;
    float share;
  };

  void spread(int column) {
    float total = 0;
    for (Rival& rival : rivals_)
      total += rival.share = std::exp(static_cast<float>(-rival.dearer / kSoftnesses[column]));
    for (const Rival& rival : rivals_) {
      const float share = rival.share / total;
      for (const int city : {rival.u, rival.v}) {
        degrees[city][column] += share;
        degrees[city][column + count(kSoftnesses)] += share * (1 - share);
      }
    }
  }

  const ModelGraph& graph_;
  const std::span<const double> theta_, reach_;
  std::vector<Rival> rivals_;
};

}  // namespace

Table soft_degrees(const ModelGraph& graph, const OneTree& tree, std::span<const double> theta,
                   std::span<const double> reach) {
  EdgeSharing sharing(graph, theta, reach);
  std::vector<Edge> edges = tree.edges;
  std::ranges::stable_sort(edges, {}, [&](Edge edge) { return sharing.weight(edge); });
  UnionFind forest(graph.size());
  std::vector<std::vector<int>> parts(graph.size());
  std::vector<int> unspoked;  // the cities that a cheaper edge of the special city has not taken
  for (int city = 0; city < graph.size(); ++city) {
    parts[city] = {city};
    if (city != kSpecialCity) unspoked.push_back(city);
  }
  for (const Edge edge : edges) {
    if (edge.u == kSpecialCity) {
      const bool cheaper = count(unspoked) == graph.size() - 1;  // only the dearer is at stake
      sharing.share(edge, parts[edge.u], unspoked,
                    [&](int v) { return !cheaper && std::ranges::binary_search(unspoked, v); });
      std::erase(unspoked, edge.v);
      continue;
    }
    int small = forest.find(edge.u), large = forest.find(edge.v);
    if (parts[small].size() > parts[large].size()) std::swap(small, large);
    sharing.share(edge, parts[small], parts[large], [&](int v) { return forest.find(v) == large; });
    forest.join(small, large);
    parts[large].insert(parts[large].end(), parts[small].begin(), parts[small].end());
    parts[small] = std::vector<int>();
  }
  return std::move(sharing.degrees);
}

}  // namespace hk

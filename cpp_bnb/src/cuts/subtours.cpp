#include "cuts/subtours.hpp"

#include <queue>
#include <tuple>
#include <utility>

#include "support/union_find.hpp"

namespace hk {
namespace {

class Shrinking {
 public:
  Shrinking(const Graph& graph, std::span<const float> flow, Random& random)
      : random_(random),
        sets_(graph.cities),
        joined_(graph.cities),
        next_(graph.cities, -1),
        totals_(graph.cities) {
    for (int city = 0; city < graph.cities; ++city) sets_[city] = {{}, 0, city, 1};
    // A path of whole edges is as good as one such edge, so each becomes a set at once.
    for (int e = 0; e < graph.size(); ++e) {
      if (flow[e] > 0.995f) unite(joined_.find(graph.edges[e].u), joined_.find(graph.edges[e].v));
    }
    for (int e = 0; e < graph.size(); ++e) {
      if (flow[e] < 1e-4f) continue;
      const int a = joined_.find(graph.edges[e].u), b = joined_.find(graph.edges[e].v);
      if (a == b) continue;
      sets_[a].border.push_back({b, flow[e]});
      sets_[b].border.push_back({a, flow[e]});
    }
  }

  std::vector<std::vector<int>> run(float least_violation) {
    const int n = count(sets_);
    std::vector<std::vector<int>> found;
    const auto renew = [&](int set) {
      const float leaving = gather(set);
      // Of nested sets, only those that are violated more than their parts count.
      if (leaving > 2 - least_violation || leaving > sets_[set].least_inside - least_violation)
        return;
      if (sets_[set].size < 3 || sets_[set].size > n - 3) return;
      sets_[set].least_inside = leaving;
      found.push_back(smaller_side(set));
    };
    for (int city = 0; city < n; ++city) {
      if (joined_.find(city) == city) sets_[city].least_inside = 2, renew(city);
    }
    while (!pairs_.empty()) {
      const auto [rank, a, b] = pairs_.top();
      pairs_.pop();
      const int own = joined_.find(a), other = joined_.find(b);
      if (own != other) renew(unite(own, other));
    }
    return found;
  }

 private:
  struct Arc {
    int set;
    float flow;
  };
  struct Set {
    std::vector<Arc> border;
    float least_inside;
    int last, size;  // its cities run from its own number along next_
  };

  int unite(int a, int b) {
    if (a == b) return a;
    if (sets_[a].border.size() < sets_[b].border.size()) std::swap(a, b);
    Set &kept = sets_[a], &gone = sets_[b];
    joined_.join(b, a);
    kept.border.insert(kept.border.end(), gone.border.begin(), gone.border.end());
    next_[kept.last] = b;
    kept.last = gone.last;
    kept.least_inside = kept.size > gone.size ? kept.least_inside : gone.least_inside;
    if (kept.size < 4 * gone.size && gone.size < 4 * kept.size) kept.least_inside = 2;
    kept.size += gone.size;
    return a;
  }

  // Sums the set's border by neighbour, and queues the strong ties. Returns the flow that leaves.
  float gather(int set) {
    std::vector<Arc>& border = sets_[set].border;
    int neighbours = 0;
    for (const Arc arc : border) {
      const int other = joined_.find(arc.set);
      if (other == set) continue;
      if (totals_[other] == 0) border[neighbours++].set = other;
      totals_[other] += arc.flow;
    }
    border.resize(neighbours);
    float leaving = 0;
    for (Arc& arc : border) {
      leaving += arc.flow = std::exchange(totals_[arc.set], 0);
    }
    for (const Arc arc : border) {
      if (arc.flow > 0.2f || neighbours < 8)
        pairs_.push({arc.flow + 0.02f * static_cast<float>(random_.uniform()), set, arc.set});
    }
    return leaving;
  }

  std::vector<int> smaller_side(int set) {
    std::vector<int> cities;
    if (2 * sets_[set].size <= count(sets_)) {
      for (int city = set; city >= 0; city = next_[city]) cities.push_back(city);
      return cities;
    }
    for (int city = 0; city < count(sets_); ++city) {
      if (joined_.find(city) != set) cities.push_back(city);
    }
    return cities;
  }

  Random& random_;
  std::vector<Set> sets_;
  UnionFind joined_;
  std::vector<int> next_;
  std::vector<float> totals_;
  std::priority_queue<std::tuple<float, int, int>> pairs_;
};

}  // namespace

std::vector<std::vector<int>> violated_subtours(const Graph& graph, std::span<const float> flow,
                                                float least_violation, Random& random) {
  return Shrinking(graph, flow, random).run(least_violation);
}

}  // namespace hk

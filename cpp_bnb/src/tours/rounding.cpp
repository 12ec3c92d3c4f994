#include "tours/rounding.hpp"

#include <utility>

#include "problem/graph.hpp"
#include "support/union_find.hpp"

namespace hk {
namespace {

constexpr double kMuchShorter = 3, kLeastPooled = 0.4;

struct FlowEdge {
  double length, flow;
  Edge edge, clusters;  // the latter is the same for parallel edges
};

// Edges are parallel if much shorter ones join their ends.
std::vector<FlowEdge> sorted_into_parallels(const Problem& problem, const RankedEdges& flow) {
  std::vector<FlowEdge> edges;
  for (const auto& [own, edge] : flow)
    edges.push_back({problem.cost(edge.u, edge.v) - problem.costs().smallest(), own, edge, edge});
  std::ranges::sort(edges, {}, &FlowEdge::length);
  UnionFind clusters(problem.size());
  for (auto shorter = edges.begin(); FlowEdge& own : edges) {
    for (; kMuchShorter * shorter->length < own.length; ++shorter)
      clusters.join(shorter->edge.u, shorter->edge.v);
    const Edge ends = Edge{clusters.find(own.edge.u), clusters.find(own.edge.v)}.ordered();
    own.clusters = ends.u == ends.v ? Edge{~own.edge.u, ~own.edge.v} : ends;  // or it is alone
  }
  std::ranges::sort(edges, {},
                    [](const FlowEdge& own) { return std::pair(own.clusters, -own.flow); });
  return edges;
}

// Parallel edges hand their flow to those that have most. Returns the edges by falling flow.
std::vector<Edge> pooled(const Problem& problem, const RankedEdges& flow) {
  const std::vector<FlowEdge> edges = sorted_into_parallels(problem, flow);
  RankedEdges ranked;
  for (int first = 0, end = 0; first < count(edges); first = end) {
    double left = 0;
    while (end < count(edges) && edges[end].clusters == edges[first].clusters)
      left += edges[end++].flow;
    const double least = end - first > 1 ? kLeastPooled : 0;
    for (int i = first; i < end && left > least; ++i, --left)
      ranked.push_back({-std::min(left, 1.0), edges[i].edge});
  }
  return in_order(std::move(ranked));
}

// Paths that grow into cycles. A city alone is a cycle too, with itself on both sides.
class Cycles {
 public:
  explicit Cycles(const Problem& problem)
      : problem_(problem), beside_(problem.size(), {-1, -1}), parts_(problem.size()) {}

  void take_if_free(Edge edge) {
    const auto [u, v] = edge;
    if (beside_[u][1] < 0 && beside_[v][1] < 0 && beside_[u][0] != v) link(u, v);
  }

  void pair_loose_ends(Control& control) {
    std::vector<int> ends = loose_ends();
    for (int before = count(ends) + 1;
         count(ends) > 1 && count(ends) < before && !control.stopped();) {
      const Candidates nearest = find_neighbours_among(problem_, ends, 5, control).nearest;
      for (const Edge edge : cheapest_first(problem_, nearest, control)) take_if_free(edge);
      before = count(ends);
      ends = loose_ends();
    }
    int waiting = -1;
    for (const int city : ends) {
      if (beside_[city][0] < 0) {
        beside_[city] = {city, city};
      } else if (waiting < 0) {
        waiting = city;
      } else {
        link(std::exchange(waiting, -1), city);
      }
    }
  }

  // The cheapest exchanges first, as in Kruskal's algorithm.
  void join(const Candidates& candidates) {
    RankedEdges offers;
    for (int city = 0; city < count(candidates); ++city) {
      for (const int other : candidates[city]) {
        if (const auto best = best_exchange(city, other))
          offers.push_back({best->loss, {city, other}});
      }
    }
    for (const auto [u, v] : in_order(std::move(offers))) {
      const std::optional<Exchange> best = best_exchange(u, v);
      if (!best) continue;
      const auto [after_u, after_v] = best->other;
      replace(u, after_u, v), replace(after_u, u, after_v);
      replace(v, after_v, u), replace(after_v, v, after_u);
      parts_.join(u, v);
    }
  }

  Tour tour() const {
    std::vector<Edge> edges;
    for (int city = 0; city < count(beside_); ++city) {
      for (const int other : beside_[city]) {
        if (other > city) edges.push_back({city, other});
      }
    }
    return count(edges) == count(beside_) ? tour_from_edges(count(beside_), edges) : Tour{};
  }

 private:
  struct Exchange {
    double loss;
    Edge other;  // the second edge that comes in
  };

  void link(int u, int v) {
    replace(u, -1, v), replace(v, -1, u);
    parts_.join(u, v);
  }
  void replace(int city, int old, int other) { beside_[city][beside_[city][0] != old] = other; }
  std::vector<int> loose_ends() const {
    std::vector<int> ends;
    for (int city = 0; city < count(beside_); ++city) {
      if (beside_[city][1] < 0) ends.push_back(city);
    }
    return ends;
  }
  double cost(int u, int v) const { return u == v ? 0 : std::min(problem_.cost(u, v), 1e15); }

  // Of those that bring in this edge, if it leads from one cycle to another.
  std::optional<Exchange> best_exchange(int u, int v) {
    if (parts_.find(u) == parts_.find(v)) return {};
    std::optional<Exchange> best;
    for (const int p : beside_[u]) {
      for (const int q : beside_[v]) {
        if (problem_.is_mandatory(u, p) || problem_.is_mandatory(v, q)) continue;
        const double loss = cost(u, v) + cost(p, q) - cost(u, p) - cost(v, q);
        if (!best || loss < best->loss) best = {loss, {p, q}};
      }
    }
    return best;
  }

  const Problem& problem_;
  std::vector<std::array<int, 2>> beside_;
  UnionFind parts_;
};

}  // namespace

Tour rounded_tour(const Problem& problem, const RankedEdges& flow, const Candidates& candidates,
                  Control& control) {
  Cycles cycles(problem);
  for (int city = 0; city < problem.size(); ++city) {
    for (const int partner : problem.partners(city)) {
      if (partner > city) cycles.take_if_free({city, partner});
    }
  }
  for (const Edge edge : pooled(problem, flow)) cycles.take_if_free(edge);
  if (control.stopped()) return {};
  cycles.pair_loose_ends(control);
  if (control.stopped()) return {};
  cycles.join(candidates);
  return cycles.tour();
}

}  // namespace hk

#include "tours/rounding.hpp"

#include <utility>

#include "problem/graph.hpp"
#include "support/union_find.hpp"
#include "tours/fragments.hpp"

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
class Cycles : public Fragments {
 public:
  explicit Cycles(const Problem& problem) : Fragments(problem, Shape::kPathsAndCycles) {}

  void close_all(Control& control) {
    int waiting = -1;
    for (const int city : pair_loose_ends(1, 1, control)) {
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
      relink(beside_, u, after_u, v);
      relink(beside_, after_u, u, after_v);
      relink(beside_, v, after_v, u);
      relink(beside_, after_v, v, after_u);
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
};

}  // namespace

Tour rounded_tour(const Problem& problem, const RankedEdges& flow, const Candidates& candidates,
                  Control& control) {
  Cycles cycles(problem);
  for (const Edge edge : pooled(problem, flow)) cycles.take_if_it_fits(edge);
  if (control.stopped()) return {};
  cycles.close_all(control);
  if (control.stopped()) return {};
  cycles.join(candidates);
  return cycles.tour();
}

}  // namespace hk

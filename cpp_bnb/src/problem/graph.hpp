#pragma once

#include <span>

#include "problem/problem.hpp"

namespace hk {

struct Incidence {
  int city, edge;
};

// The edges at each city.
class Adjacency {
 public:
  void build(int cities, std::span<const Edge> edges);
  std::span<const Incidence> operator[](int city) const {
    return {entries_.data() + start_[city], entries_.data() + start_[city + 1]};
  }

 private:
  std::vector<int> start_;
  std::vector<Incidence> entries_;
};

// The edges that a part of the search still considers. Immutable, so nodes and threads share it.
struct Graph {
  // `edges` are distinct, have u < v, and are sorted, which puts the special city's first.
  Graph(const Problem& problem, std::vector<Edge> edges);
  int size() const { return count(edges); }
  int find(int u, int v) const;  // -1 if absent

  int cities;
  std::vector<Edge> edges;
  std::vector<Weight> weights;
  Adjacency at;
};

// Orders each edge, sorts them and drops repeats.
void normalise(std::vector<Edge>& edges);

// Each city's side, 1 or -1, if the graph is bipartite; else empty.
std::vector<double> two_sides(const Graph& graph);

// The tour that `edges` form, or an empty one if they do not.
Tour tour_from_edges(int cities, std::span<const Edge> edges);

}  // namespace hk

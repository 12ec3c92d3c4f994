#pragma once

#include "problem/graph.hpp"
#include "support/random.hpp"

namespace hk {

// The edges that carry flow, each with the set of fundamental cycles through it as a bit vector.
// A set of edges is a cut of this graph exactly when its vectors add up to zero, modulo 2.
class SupportGraph {
 public:
  // On the cities of `region`, numbered in its order. All others shrink into one more, `outside`.
  // Unless `leaders` is empty, the region's cities that have the same leader become one too.
  void build(const Graph& graph, std::span<const float> flow, float least_flow,
             std::span<const int> region, std::span<const int> leaders);
  // The graph's cities that these stand for.
  std::vector<int> cities_of(std::span<const int> own) const;

  int words() const { return words_; }
  const std::uint64_t* cycles(int edge) const { return cycles_.data() + edge * (words_ + 1); }
  // A hash of cycles(edge) that adds up as they do.
  std::uint64_t signature(int edge) const { return cycles(edge)[words_]; }

  bool is_inside(Edge edge) const { return edge.u != outside && edge.v != outside; }

  int cities = 0;
  int outside = -1;          // if the region is not the whole graph
  std::vector<int> city_of;  // in the graph; the first, if there are several
  std::vector<Edge> edges;
  std::vector<float> flows;
  Adjacency at;
  std::vector<int> order;     // cities, parents first
  std::vector<Incidence> up;  // each city's parent in a spanning forest, or -1

 private:
  void shrink(const Graph& graph, std::span<const float> flow, float least_flow,
              std::span<const int> region, std::span<const int> leaders);

  std::vector<int> next_;  // after each city of the graph, in the same one of these; or -1
  int words_ = 0;
  std::vector<std::uint64_t> cycles_;
  std::vector<int> number_;  // of each city of the graph
};

// Splits the cities at random into regions of at most `most`, grown along the flow.
std::vector<std::vector<int>> grow_regions(const Graph& graph, std::span<const float> flow,
                                           float least_flow, int most, Random& random);

}  // namespace hk

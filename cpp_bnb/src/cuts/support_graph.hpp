#pragma once

#include "problem/graph.hpp"
#include "support/random.hpp"

namespace hk {

// The edges that carry flow, each with the set of fundamental cycles through it as a bit vector.
// A set of edges is a cut of this graph exactly when its vectors add up to zero, modulo 2.
class SupportGraph {
 public:
  void build(const Graph& graph, std::span<const float> flow, float least_flow);

  int words() const { return words_; }
  const std::uint64_t* cycles(int edge) const { return cycles_.data() + edge * (words_ + 1); }
  // A hash of cycles(edge) that adds up as they do.
  std::uint64_t signature(int edge) const { return cycles(edge)[words_]; }

  int cities = 0;
  std::vector<Edge> edges;
  std::vector<float> flows;
  Adjacency at;
  std::vector<int> order;     // cities, parents first
  std::vector<Incidence> up;  // each city's parent in a spanning forest, or -1

 private:
  int words_ = 0;
  std::vector<std::uint64_t> cycles_;
};

}  // namespace hk

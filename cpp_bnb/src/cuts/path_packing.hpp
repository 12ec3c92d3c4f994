#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace hk {

// The heaviest set of disjoint paths in a small directed graph, by dynamic programming over
// subsets. No weight is negative, so the paths can be chained into one through every vertex.
class PathPacking {
 public:
  static constexpr int kMostVertices = 16;
  static constexpr int kHeaviest = 2000;  // so that a path's weight fits 16 bits
  using Row = std::array<std::int16_t, kMostVertices>;
  using Weights = std::array<Row, kMostVertices>;  // from, to

  int solve(const Weights& weights, int vertices);
  // The vertices along the last solution's chain.
  std::vector<int> chain(const Weights& weights, int vertices) const;
  std::int64_t work() const { return work_; }

 private:
  // For a set and a vertex: the heaviest chain through the set and then on to the vertex.
  struct alignas(sizeof(Row)) Onward {
    Row to;
  };
  std::vector<Onward> onward_;
  std::int64_t work_ = 0;
};

}  // namespace hk

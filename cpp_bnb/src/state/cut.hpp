#pragma once

#include <bit>
#include <memory>

#include "problem/graph.hpp"

namespace hk {

// Two disjoint, non-empty sets of cities that leave at least one city out.
struct Domino {
  std::vector<int> a, b;
};

// A domino-parity inequality (Letchford, 2000), which covers blossoms and combs. For any handle H
// and an odd number of dominoes, every tour x has
//
//   x(F) - sum over dominoes of (2 x(E(A)) + 2 x(E(B)) + x(A:B)) >= 1 + sum of (3 - 2|A| - 2|B|),
//
// where F holds the edges that lie in an odd number of the sets delta(H) and A:B.
struct Inequality {
  static constexpr int kMaxDominoes = 63;

  std::vector<int> handle;
  std::vector<Domino> dominoes;

  int right_side() const;
};

// The coefficients of one inequality at a time.
class Coefficients {
 public:
  explicit Coefficients(int cities) : marks_(cities) {}
  // Throws unless the inequality is well formed: its validity rests on that alone.
  void load(const Inequality& inequality);

  // Edges with neither end among these have coefficient 0.
  const std::vector<int>& cities() const { return cities_; }
  bool involves(int city) const { return marks_[city].in_handle || marks_[city].either; }
  int operator()(int u, int v) const {
    const Mark &p = marks_[u], &q = marks_[v];
    const int leaves_handle = p.in_handle != q.in_handle;
    const std::uint64_t both = p.either & q.either;
    if (both == 0) return leaves_handle;
    const int across = std::popcount(both & (p.in_a ^ q.in_a));
    return across - 2 * std::popcount(both) + ((leaves_handle + across) & 1);
  }

 private:
  struct Mark {
    std::uint64_t either = 0, in_a = 0;  // a bit per domino
    bool in_handle = false;
  };
  std::vector<Mark> marks_;
  std::vector<int> cities_;
};

// An inequality with its coefficients on one graph.
struct Cut {
  struct Term {
    int edge, coefficient;
  };
  Cut(std::shared_ptr<const Inequality> inequality, const Graph& graph, Coefficients& scratch);
  std::size_t bytes() const;

  std::shared_ptr<const Inequality> inequality;
  std::vector<Term> terms;
  int right_side;
  int reach;  // bounds each |coefficient| on any graph, and |right_side| / cities
  std::uint64_t fingerprint;
};

}  // namespace hk

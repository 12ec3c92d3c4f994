#pragma once

#include <bit>
#include <memory>

#include "problem/graph.hpp"

namespace hk {

// Two disjoint, non-empty sets of cities that leave at least one city out.
struct Domino {
  bool is_large() const { return a.size() + b.size() > 6; }
  std::vector<int> a, b;
};

// Coefficients that depend only on the groups of an edge's ends. The cities in no group form one
// more, which comes last. See ChunkSeparation.
struct GroupTable {
  std::vector<std::vector<int>> groups;
  std::vector<int> coefficients;  // square and symmetric; the last is 0
  int right_side = 0;
};

// A domino-parity inequality (Letchford, 2000), which covers blossoms and combs. For any handle H
// and an odd number of dominoes, every tour x has
//
//   x(F) - sum over dominoes of (2 x(E(A)) + 2 x(E(B)) + x(A:B)) >= 1 + sum of (3 - 2|A| - 2|B|),
//
// where F holds the edges that lie in an odd number of the sets delta(H) and A:B.
//
// The edges within a large domino are many, and those that leave it few. So for each of its cities
// the equation x(delta(city)) = 2 is added, which cancels the former for the latter.
//
// With no dominoes, it is the subtour constraint x(delta(H)) >= 2, or else its table.
struct Inequality {
  static constexpr int kMaxDominoes = 63;

  std::vector<int> handle;
  std::vector<Domino> dominoes;
  GroupTable table = {};
  mutable std::int64_t number = -1;  // in the proof, once ProofLog has written it

  bool is_local() const { return !table.groups.empty(); }
  bool is_subtour() const { return dominoes.empty() && !is_local(); }
  int right_side() const;
};

// Where a city lies in one inequality.
struct CutMark {
  // Of the edge between two cities.
  int coefficient(const CutMark& other) const {
    const int leaves_handle = in_handle != other.in_handle;
    const std::uint64_t both = either & other.either;
    if (both == 0) return leaves_handle + stars + other.stars;
    const int across = std::popcount(both & (in_a ^ other.in_a));
    return across - 2 * std::popcount(both) + ((leaves_handle + across) & 1) + stars + other.stars;
  }
  // No coefficient exceeds the loads of both ends.
  int load() const { return in_handle + stars; }

  std::uint64_t either = 0, in_a = 0;  // a bit per domino
  int stars = 0;                       // how often the city's equation is added
  bool in_handle = false;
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
    if (table_) return table_[group(u) * (groups_ + 1) + group(v)];
    return marks_[u].coefficient(marks_[v]);
  }
  const CutMark& mark(int city) const { return marks_[city]; }

 private:
  // With a table, `either` is one more than the city's group.
  int group(int city) const {
    return marks_[city].either ? static_cast<int>(marks_[city].either) - 1 : groups_;
  }

  const int* table_ = nullptr;
  int groups_ = 0;
  std::vector<CutMark> marks_;
  std::vector<int> cities_;
};

// An inequality with its coefficients on one graph.
struct Cut {
  struct Term {
    int edge, coefficient;
  };
  Cut(std::shared_ptr<const Inequality> inequality, const Graph& graph, Coefficients& scratch);
  std::size_t bytes() const;
  double violation(std::span<const float> flow) const;

  std::shared_ptr<const Inequality> inequality;
  std::vector<Term> terms;
  int right_side;
  int reach;        // bounds each |coefficient| on any graph, and |right_side| / cities
  float scale = 1;  // of its coefficients
  std::uint64_t fingerprint;
};

}  // namespace hk

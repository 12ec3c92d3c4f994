#pragma once

#include <bit>
#include <cstdlib>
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

// A set of cities that reaches from inside the innermost handle of a star to outside them all.
struct Tooth {
  bool is_large() const { return cities.size() > 6; }
  std::vector<int> cities;
  int weight;  // the widest gap between the levels of its cities
};

// A comb with several nested handles (Fleischmann, 1988), of which path inequalities are a special
// case. A city's level is the number of handles that hold it, from 0 to `height`. For an odd number
// t of disjoint teeth, every tour x has
//
//   sum of |level(u) - level(v)| x(uv) + sum of weight (x(delta(tooth)) - 2) >= (t + 1) height.
//
// It is the sum of a comb for each handle, except that a tooth which the handles cut in different
// places counts only once: each further visit to it avoids only one of those places.
struct Star {
  static constexpr int kMaxHeight = 62;
  struct Raised {
    int city, level;
  };
  std::vector<Tooth> teeth;
  std::vector<Raised> levels;  // those that are not 0
  int height = 0;
};

// A domino-parity inequality (Letchford, 2000), which covers blossoms and combs. For any handle H
// and an odd number of dominoes, every tour x has
//
//   x(F) - sum over dominoes of (2 x(E(A)) + 2 x(E(B)) + x(A:B)) >= 1 + sum of (3 - 2|A| - 2|B|),
//
// where F holds the edges that lie in an odd number of the sets delta(H) and A:B.
//
// The edges within a large domino are many, and those that leave it few. So for each of its cities
// the equation x(delta(city)) = 2 is added, which cancels the former for the latter. The teeth of a
// star have the same two forms.
//
// With no dominoes, it is the subtour constraint x(delta(H)) >= 2, or else its table or its star.
struct Inequality {
  static constexpr int kMaxDominoes = 63;

  std::vector<int> handle;
  std::vector<Domino> dominoes;
  GroupTable table = {};
  Star star = {};
  mutable std::int64_t number = -1;  // in the proof, once ProofLog has written it

  bool is_local() const { return !table.groups.empty(); }
  bool is_star() const { return star.height > 0; }
  bool is_subtour() const { return dominoes.empty() && !is_local() && !is_star(); }
  int right_side() const;
  std::size_t bytes() const;
};

// Where a city lies in one inequality.
struct CutMark {
  // Of the edge between two cities.
  int coefficient(const CutMark& other) const {
    const int handles = std::abs(level - other.level), added = equations + other.equations;
    const std::uint64_t both = either & other.either;
    if (both == 0) return handles + added;
    if (weight > 0) return handles - 2 * weight + added;
    const int across = std::popcount(both & (in_a ^ other.in_a));
    return across - 2 * std::popcount(both) + ((handles + across) & 1) + added;
  }
  // No coefficient exceeds the loads of both ends.
  int load() const { return level + equations; }

  std::uint64_t either = 0, in_a = 0;  // a bit per domino or tooth
  std::int16_t level = 0;              // the handles that hold the city
  std::int16_t weight = 0;             // of its tooth, in a star
  int equations = 0;                   // how often the city's equation is added
};

// The coefficients of one inequality at a time.
class Coefficients {
 public:
  explicit Coefficients(int cities) : marks_(cities) {}
  // Throws unless the inequality is well formed: its validity rests on that alone. A table is
  // taken on trust, since packing_inequality has computed its right side.
  void load(const Inequality& inequality);

  // Edges with neither end among these have coefficient 0.
  const std::vector<int>& cities() const { return cities_; }
  bool involves(int city) const { return marks_[city].level || marks_[city].either; }
  int operator()(int u, int v) const {
    if (table_) return table_[group(u) * (groups_ + 1) + group(v)];
    return marks_[u].coefficient(marks_[v]);
  }
  const CutMark& mark(int city) const { return marks_[city]; }

 private:
  CutMark& marked(int city);
  bool load_dominoes(const Inequality& inequality);
  bool load_star(const Star& star);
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

// The longest step between two levels that follow each other, given a bit for each level.
inline int widest_gap(std::uint64_t levels) {
  int gap = 1;
  for (std::uint64_t unused = ~levels & (std::bit_floor(levels) - 1); unused; unused &= unused << 1)
    ++gap;
  return gap;
}

}  // namespace hk

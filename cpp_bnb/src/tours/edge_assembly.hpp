#pragma once

#include "problem/links.hpp"
#include "problem/neighbours.hpp"
#include "support/random.hpp"
#include "support/union_find.hpp"

namespace hk {

// A child, told by how it differs from its first parent.
struct Offspring {
  // An edge may be in both lists, if it was added and then removed, or the other way round.
  std::vector<Edge> removed, added;
  double gain = 0;

  void apply_to(Links& links) const;
};

// Edge assembly crossover (Nagata and Kobayashi, 2013).
//
// The edges in which two tours A and B differ fall into cycles that alternate between the two. A
// child is A with the A-edges of one cycle swapped for its B-edges. Every city still has two edges,
// but they may form subtours, so the smallest is joined to another by the cheapest 2-opt exchange
// until one is left. Mandatory edges lie in both parents, and no join removes one.
class EdgeAssembly {
 public:
  EdgeAssembly(const Problem& problem, std::uint64_t seed) : problem_(problem), random_(seed) {}

  // Where joins are sought.
  void set_candidates(const Candidates& candidates);
  // Starts on two parents. The first must stay as it is until the next call.
  void pair(const Links& first, const Links& second);
  // Makes a child from another cycle; its gain is minus infinity if the subtours cannot be joined.
  // False once the cycles have run out.
  bool next(Offspring& child);
  std::int64_t work() const { return work_; }

 private:
  struct Candidate {
    double cost;
    int city;
  };
  struct Join {
    double rise = kInfinity;
    int a, b, c, d;  // (a, b) and (c, d) give way to (a, c) and (b, d)
  };
  int take_unshared(int city, int parent);
  bool find_cycle();
  void cut_into_pieces(const Offspring& child);
  int piece_of(int city) const;
  void list_smallest_subtour();
  Join cheapest_join();
  void replace(Offspring& child, Edge edge, bool adding);

  const Problem& problem_;
  Random random_;
  std::int64_t work_ = 0, stamp_ = 0;
  std::vector<std::vector<Candidate>> candidates_;
  const Links* first_ = nullptr;
  Links links_;                    // of the child in the making
  std::array<Links, 2> unshared_;  // by parent; -1 for an edge that is shared or used up
  Links walk_index_;               // where in walk_ a city lies, by the parity of the place
  Tour order_;                     // of the first parent
  std::vector<int> position_, starts_, walk_, cycle_;
  std::vector<int> piece_ends_, sizes_, subtour_;
  std::vector<std::int64_t> marks_;
  UnionFind subtours_;  // of pieces
};

}  // namespace hk

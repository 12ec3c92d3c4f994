#pragma once

#include "search/bounding.hpp"
#include "search/pseudo_costs.hpp"
#include "search/successors.hpp"

namespace hk {

// Splits a node on one edge.
class Branching {
 public:
  Branching(Context& context, Bounding& bounding, PseudoCosts& pseudo_costs)
      : context_(context), bounding_(bounding), pseudo_costs_(pseudo_costs) {}

  // `bounding` has just climbed and filtered `node`.
  Successors split(Node& node);

 private:
  struct Candidate {
    double score;
    int edge;
  };
  // A child is absent if the circuit rules refute it, and has an infinite bound if a bound does.
  struct Split {
    int edge;
    std::array<std::optional<Node>, 2> sides;
    bool is_open(int side) const { return sides[side] && sides[side]->bound < kInfiniteWeight; }
  };
  void rank_irreplaceable(const Node& node);
  std::optional<int> callers_choice(const Node& node);
  Features describe(const Node& node, int edge) const;
  void rank_fractional(const Node& node);
  std::optional<Node> child(const Node& node, int edge, bool mandatory);
  Split children(const Node& node, int edge);
  Split climbed_children(const Node& node, int rank, double threshold);
  Successors commit(const Node& node, Split split);
  void keep_untried(const Node& node);
  Split strongest(const Node& node);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Bounding& bounding_;
  PseudoCosts& pseudo_costs_;
  std::vector<Candidate> candidates_;
};

}  // namespace hk

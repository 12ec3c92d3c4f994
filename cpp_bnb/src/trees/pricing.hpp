#pragma once

#include "trees/contraction.hpp"
#include "trees/dendrogram.hpp"
#include "trees/sparse_tree.hpp"

namespace hk {

// A node's multipliers as integers within the limits of Units.
//
// A 1-tree obeys every subtour constraint by itself, at the best price. So those get none here, and
// only what their price adds to the edges at their cities is kept, in the multipliers.
struct ExactMultipliers {
  void load(std::span<const double> multipliers, std::span<const PricedCut> cuts,
            const Units& units);
  std::vector<Weight> theta, prices;
};

// A node's bound over all its live edges, in integer arithmetic. Every node that is pruned and
// every edge that is filtered in the search rests on this class; the ascent only proposes.
class Pricing {
 public:
  explicit Pricing(const Units& units) : units_(units) {}

  // kInfiniteWeight if the node has no 1-tree.
  Weight evaluate(const Node& node);

  // The rest describes the last evaluation.
  Weight bound() const { return bound_; }
  const std::vector<int>& tree() const { return tree_; }  // graph edges, mandatory ones too
  bool in_tree(int edge) const { return in_tree_[edge]; }
  const Dendrogram& hierarchy() const { return hierarchy_; }

  // For each open edge outside the tree: what taking it adds to the bound.
  void find_marginal_costs(const Node& node);
  // For each open tree edge: what doing without it adds. Needs the marginal costs.
  void find_replacement_costs(const Node& node);
  Weight penalty(int edge) const { return penalty_[edge]; }

 private:
  void root_tree(const Graph& graph);

  const Units units_;
  Weight bound_ = 0;
  ExactMultipliers multipliers_;
  Contraction contraction_;
  SparseTree solver_;
  Dendrogram hierarchy_;
  UnionFind covered_;
  Adjacency tree_at_;
  std::vector<Weight> weight_, penalty_;
  std::vector<Key> keys_;
  std::vector<char> in_tree_;
  std::vector<int> tree_, level_, queue_;
  std::vector<Incidence> up_;
  std::vector<Edge> tree_edges_;
  std::vector<WeightedEdge> spanning_;
};

}  // namespace hk

#pragma once

#include "problem/neighbours.hpp"
#include "state/context.hpp"
#include "trees/edge_scan.hpp"

namespace hk {

// The exact bound over all edges, with or without cuts.
//
// Without cuts, a matrix gets Prim's algorithm. Otherwise it starts from the best tree on a few
// likely edges, and scans for edges of negative marginal cost. Those join the tree, and once none
// is left the tree is the least of all.
class CompletePricing {
 public:
  // Scans are quicker if no candidates are wanted.
  explicit CompletePricing(Context& context, bool wants_candidates = true)
      : context_(context), scan_(context.problem), ceiling_(wants_candidates ? kInfinity : 0) {}

  // kInfiniteWeight if there is no 1-tree; nothing if the search was stopped. `likely` are allowed
  // edges, and affect only the time.
  std::optional<Weight> evaluate(std::span<const double> theta,
                                 std::span<const PricedCut> cuts = {},
                                 std::span<const Edge> likely = {});
  // The same without cuts, for multipliers that may exceed the limit of Units, up to kMostExact.
  // That limit serves only the sparse graphs.
  std::optional<Weight> evaluate_exactly(std::span<const Weight> theta);
  static constexpr Weight kMostExact = Weight{1} << 48;  // sums stay in range up to kHuge cities
  // Only guesses the tree, from `likely` and at multipliers zero, which proves nothing and spares
  // the scan. False if those edges hold none. Afterwards there are tree() and hierarchy() alone.
  bool guess_tree(std::span<const Edge> likely);

  // The rest describes the last evaluation, if it found a tree.
  const std::vector<Edge>& tree() const { return tree_; }
  const Dendrogram& hierarchy() const { return scan_.hierarchy(); }
  // Each city's edges of least marginal cost. Incomplete if the search was stopped.
  const Candidates& candidates();
  // The edges that can be in a tour of at most `threshold`, normalised. Nothing if there are
  // more than `most`, or if the search was stopped.
  std::optional<std::vector<Edge>> survivors(Weight threshold, int most);

 private:
  bool stopped_before(int step);
  std::optional<Weight> find_tree(const ExactMultipliers& multipliers,
                                  std::span<const PricedCut> cuts, std::span<const Edge> likely);
  bool plant_dense_tree(const ExactMultipliers& multipliers);
  bool plant_tree_on(std::span<const Edge> edges);
  std::vector<Edge> first_edges(std::span<const Edge> likely) const;
  bool improve_tree();
  bool list_candidates(int city, std::vector<Edge>& improving);

  Context& context_;
  EdgeScan scan_;
  const double ceiling_;  // on the marginal cost of a candidate
  Weight bound_ = 0;
  std::vector<Edge> tree_;
  Candidates candidates_;
  bool has_candidates_ = false;
};

}  // namespace hk

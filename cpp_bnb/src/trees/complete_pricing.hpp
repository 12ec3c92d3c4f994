#pragma once

#include "problem/neighbours.hpp"
#include "state/context.hpp"
#include "trees/dendrogram.hpp"

namespace hk {

// The exact Held-Karp bound over all edges, one row of costs at a time.
class CompletePricing {
 public:
  explicit CompletePricing(Context& context) : context_(context) {}

  // kInfiniteWeight if there is no 1-tree; nothing if the search was stopped.
  std::optional<Weight> evaluate(std::span<const double> theta);

  // The rest describes the last evaluation that found a tree.
  const std::vector<Edge>& tree() const { return tree_; }
  const Dendrogram& hierarchy() const { return hierarchy_; }
  // Each city's edges of least marginal cost. Incomplete if the search was stopped.
  Candidates candidates(int per_city);
  // The edges that can be in a tour of at most `threshold`, normalised. Nothing if there are
  // more than `most`, or if the search was stopped.
  std::optional<std::vector<Edge>> survivors(Weight threshold, int most);

 private:
  // A long row can take milliseconds, and a short one little more than a look at the clock.
  bool has_long_rows() const { return context_.problem.size() > 1000; }
  bool stopped_before(int city);
  // Fills marginal_ for the edges at `city`: infinite if no 1-tree has the edge.
  void find_marginal_costs(int city);

  Context& context_;
  Weight bound_ = 0;
  double dearest_spoke_ = 0;
  Dendrogram hierarchy_;
  std::vector<Edge> tree_;
  std::vector<double> theta_, gaps_, marginal_, buffer_;
};

}  // namespace hk

#pragma once

#include "ascent/relaxation.hpp"
#include "state/tuning.hpp"
#include "trees/dendrogram.hpp"

namespace hk {

// Preconditions the ascent. The multipliers of a far-off cluster must all move a long way
// together, which steps city by city barely do; so each well-separated cluster of the hierarchy
// also takes a step along the sum of its cities' subgradients.
class ClusterSteps {
 public:
  explicit ClusterSteps(const Tuning& tuning) : tuning_(tuning) {}

  // `scale` is a typical edge's weight; no cluster weighs more than `heaviest` cities.
  void choose(const Dendrogram& hierarchy, double scale, double heaviest);
  // On a bipartite graph, as asymmetric costs give, a cluster's two sides also move against each
  // other: that trades the cost of entering the cluster for that of leaving it. Sides are 1 or -1.
  void set_sides(std::vector<double> sides) { sides_ = std::move(sides); }
  // Adapts the chosen clusters to a relaxation's variables.
  void bind(const Relaxation& relaxation);
  // The hand-written steps.
  void add(const double* subgradient, double* direction);

  // A cluster, as the positions of its variables in the hierarchy's order.
  struct Range {
    int begin, end;
    double separation, weight;
  };
  const std::vector<Range>& ranges() const { return bound_; }
  // The ways to move: each range as a whole, and then, if there are sides, each against itself.
  int moves() const { return count(bound_) * (sides_.empty() ? 1 : 2); }
  // For each move, the sum of its variables' values.
  void gather(const double* values, double* sums);
  // Adds each move's step to its variables.
  void scatter(const double* steps, double* direction);

 private:
  template <bool kOpposed>
  void gather_one_way(const double* values, double* sums);
  template <bool kOpposed>
  void scatter_one_way(const double* steps, double* direction);

  Tuning tuning_;
  std::vector<int> order_, variables_, rank_;
  std::vector<Range> chosen_, bound_;
  std::vector<double> running_, sides_, signs_;
  std::vector<double> speeds_, slopes_, last_slopes_, steps_;  // by move
};

}  // namespace hk

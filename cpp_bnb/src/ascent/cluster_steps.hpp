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
  void add(const double* subgradient, double* direction);

 private:
  struct Range {
    int begin, end;
    double weight;
    // A cluster that keeps moving one way speeds up. Per direction: together, and side against
    // side.
    std::array<double, 2> speed = {1, 1}, last_slope = {0, 0};
  };
  template <bool kOpposed>
  void add_steps(const double* subgradient, double* direction);

  Tuning tuning_;
  std::vector<int> order_, variables_, rank_;
  std::vector<Range> chosen_, bound_;
  std::vector<double> sums_, jumps_, sides_, signs_;
};

}  // namespace hk

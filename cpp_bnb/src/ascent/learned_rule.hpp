#pragma once

#include "ascent/cells.hpp"
#include "ascent/cluster_steps.hpp"
#include "state/context.hpp"

namespace hk {

// The steps of a learned ascent: one cell moves each city, and one each cluster.
class LearnedRule {
 public:
  // `relaxation` has no cuts, and `clusters` is bound to it. The ascent will take `steps` steps.
  LearnedRule(const Context& context, const RuleWeights& weights, const Graph& graph,
              const Relaxation& relaxation, ClusterSteps& clusters, int steps);

  // The next step from the last tree's slopes, in typical edges.
  void step(float progress, const double* slopes, double* direction);

 private:
  ClusterSteps& clusters_;
  Cells city_cells_, cluster_cells_;
  std::vector<double> cluster_slopes_, cluster_steps_;
};

}  // namespace hk

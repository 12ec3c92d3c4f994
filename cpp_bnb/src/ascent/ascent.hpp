#pragma once

#include "ascent/cluster_steps.hpp"
#include "state/context.hpp"

namespace hk {

struct AscentPlan {
  int steps;
  double stride;                      // scales the first step's length
  double ending;                      // the last step's length, as a share of the first's
  const RuleWeights* rule = nullptr;  // if set, it sets the lengths of the steps
};

// Maximises a Relaxation by the rule in the options. Trees that are tours go to the incumbent.
class Ascent {
 public:
  Ascent(Context& context, Relaxation& relaxation)
      : clusters(context.options.tuning), context_(context), relaxation_(relaxation) {}

  // Returns the best value met, infinite if there is no 1-tree. It ends early once that value
  // passes the incumbent's threshold.
  double run(const Graph& graph, const AscentPlan& plan, std::span<const float> city_factors);

  // How much the last run gained, as a share of what its steps aimed for.
  double success() const { return success_; }
  const std::vector<double>& best_point() const { return best_point_; }
  // The running average of the trees, by graph edge: an approximate solution of the relaxation.
  void export_flow(std::vector<float>& flow) const;

  ClusterSteps clusters;
  // If set, the paper's long ascent calls it now and then, after best_point() has improved.
  std::function<void()> on_rise;

 private:
  void momentum(const AscentPlan& plan);
  void learned(const AscentPlan& plan);
  void volume(const AscentPlan& plan);
  void subgradient();

  void try_mean_point();
  double evaluate();
  void digest(double share);
  bool keep_if_best(double value);
  double wanted_rise() const;
  bool finished();

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Relaxation& relaxation_;
  const Graph* graph_ = nullptr;
  std::int64_t next_check_ = 0;
  int trees_ = 0, undigested_ = 0;
  double success_ = 0, best_ = 0, highest_ = 0;
  std::vector<double> point_, best_point_, mean_point_, lowest_, scaling_;
  std::vector<double> slope_, mean_slope_, direction_, energy_;
  std::vector<float> flow_;
  std::vector<int> usage_;
  std::vector<Edge> edges_;
};

}  // namespace hk

#pragma once

#include "search/root_plan.hpp"

namespace hk {

// Decides after each round at the root whether another is worth its work, and with which means.
//
// The means grow dearer: steps along 1-trees, the primal-dual ascent, stars, then local cuts on
// ever larger chunks. The search to come grows steeply with the gap, so a wide gap justifies them,
// while an easy instance never gets past the first.
class RootSchedule {
 public:
  explicit RootSchedule(const Context& context) : context_(context) {}

  // Turns the plan of the last round into that of the next. False once the root is done.
  bool revise(RoundPlan& plan, const Node& root, std::int64_t work);

 private:
  struct Moment {
    double bound, work;
  };
  bool revise_trees(RoundPlan& plan, double rise, double gap, double work) const;
  bool revise_flow(RoundPlan& plan, double rise, double gap, double spent);

  const Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  std::vector<Moment> history_;  // with the current means
  Method method_ = Method::kTrees;
};

}  // namespace hk

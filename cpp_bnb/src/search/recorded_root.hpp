#pragma once

#include "state/context.hpp"
#include "trees/dendrogram.hpp"

namespace hk {

// A real root as its first ascent starts, kept so that it can be climbed again and again: to train
// an ascent model, or to compare rules.
class RecordedRoot {
 public:
  // `problem` must outlive it.
  explicit RecordedRoot(const Problem& problem);

  struct Climb {
    double bound;               // valid, in cost units; infinite if there is no 1-tree
    double seconds = 0;         // of the ascent alone
    std::vector<double> theta;  // in cost units
  };
  // By `rule`, or by hand if that is null.
  Climb climb(const Tuning& tuning, const RuleWeights* rule) const;

 private:
  const Problem& problem_;
  std::optional<Node> start_;  // unless the root needs no ascent
  Dendrogram hierarchy_;
  double edge_scale_ = 1;
  Climb before_;
};

}  // namespace hk

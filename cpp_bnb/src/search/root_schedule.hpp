#pragma once

#include "state/context.hpp"

namespace hk {

// Decides after each round at the root whether another is worth its work, and with which means.
//
// The means grow dearer: steps along 1-trees, the primal-dual ascent, then local cuts on ever
// larger chunks. The search to come grows steeply with the gap, so a wide gap justifies them, while
// an easy instance never gets past the first.
class RootSchedule {
 public:
  RootSchedule(const Context& context, bool may_have_flow)
      : context_(context), may_have_flow_(may_have_flow) {}

  // False once the root is done.
  bool record(const Node& root, std::int64_t work);
  bool wants_flow() const { return wants_flow_; }
  int chunk_size() const { return chunk_size_; }  // 0 for no local cuts

 private:
  struct Moment {
    double bound, work;
  };
  const Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  const bool may_have_flow_;
  std::vector<Moment> history_;  // with the current means
  bool wants_flow_ = false, has_flow_ = false;
  int chunk_size_ = 0;
};

}  // namespace hk

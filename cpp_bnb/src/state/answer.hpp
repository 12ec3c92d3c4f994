#pragma once

#include "state/hooks.hpp"

namespace hk {

enum class Status {
  kOptimal,
  kInfeasible,
  kAboveUpperBound,
  kTimeLimit,
  kNodeLimit,
  kMemoryLimit,
  kInterrupted,
};

struct Statistics {
  double seconds = 0, root_seconds = 0, model_seconds = 0;
  double root_bound = 0;  // in cost units
  double filtered = 0;    // the share of all edges that was forbidden when the root was done
  std::int64_t nodes = 0, trees = 0, cuts = 0, model_calls = 0, model_rejections = 0;
};

// What every search ends with.
struct Answer {
  Status status = Status::kInfeasible;
  Tour tour;  // empty if none was found
  Cost length = 0, lower_bound = 0;
  Statistics statistics;
  std::vector<Progress> trace;
};

}  // namespace hk

#pragma once

#include "state/incumbent.hpp"
#include "windows/day.hpp"

namespace hk::windows {

enum class Objective { kCost, kMakespan };

struct Question {
  Objective objective = Objective::kCost;
  std::optional<Cost> lower_bound = {};  // one that is already known
};

// What all parts and threads of one search share. With kMakespan, a tour's length is the time at
// which it serves the last stop.
struct Task {
  Task(const Day& day, Objective objective, const Options& options, const Hooks& hooks);

  bool is_timed() const { return objective == Objective::kMakespan; }
  bool is_settled() const { return incumbent.lower_bound() > incumbent.threshold(); }
  bool is_over() { return is_settled() || control.stopped(); }

  const Day& day;
  const Objective objective;
  const Options options;
  Control control;
  Incumbent incumbent;
  std::atomic<std::int64_t> walks = 0, cuts = 0;
};

}  // namespace hk::windows

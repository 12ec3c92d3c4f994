#pragma once

#include <mutex>

#include "state/answer.hpp"
#include "state/options.hpp"
#include "support/control.hpp"

namespace hk {

// How the tours of a problem are measured.
struct Yardstick {
  std::function<std::optional<Cost>(const Tour&)> length;  // nothing if the tour breaks a rule
  Cost shortest, longest;                                  // no tour lies outside these
  Units units = {};
};

// The best tour, the global lower bound and their history. Safe to share between threads.
class Incumbent {
 public:
  Incumbent(Yardstick yardstick, const Options& options, const Control& control);
  Incumbent(const Problem& problem, const Options& options, const Control& control);

  // Checks the tour against the problem and keeps it if it is the shortest so far.
  bool offer(const Tour& tour);
  // `bound` holds for every tour that weighs at most threshold().
  void raise_bound(Weight bound);

  // Only tours of at most this weight are still of interest.
  Weight threshold() const { return threshold_; }
  Tour tour() const;
  std::optional<Cost> length() const;
  Cost lower_bound() const;
  Progress progress() const;
  // Fills in how the search ended. It is `completed` if no tour within the threshold is left, and
  // `impossible` if there is none of any length.
  void conclude(bool completed, bool impossible, Answer& answer);

  std::atomic<std::int64_t> nodes = 0;

 private:
  Progress snapshot() const;
  void record();

  const Yardstick yardstick_;
  const Options& options_;
  const Control& control_;
  mutable std::mutex mutex_;
  std::atomic<Weight> threshold_;
  Weight bound_;
  Tour tour_;
  std::optional<Cost> length_;
  std::vector<Progress> trace_;
};

}  // namespace hk

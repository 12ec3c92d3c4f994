#pragma once

#include "windows/annealing.hpp"
#include "windows/bounding.hpp"
#include "windows/task.hpp"

namespace hk::windows {

// One attempt at a day, forwards or in its mirror image. It works in rounds. Each raises the bound,
// and then gives the exact search and the annealing a share of the work done so far, so that
// whichever of the three can settle the day does so at a small multiple of its own cost.
//
// The constants of its parts were fitted for the least time on generated instances. They affect
// speed alone.
//
// For the makespan it asks whether any tour ends before the best one, and starts over with an
// earlier deadline whenever one does.
class Prover {
 public:
  Prover(Task& task, bool is_mirrored, std::int64_t most_bytes, std::uint64_t seed);

  void do_round();
  Work work() const { return work_ + (bounding_ ? bounding_->work : 0); }
  // Adds its counts.
  void report(Statistics& statistics) const;
  // Whether further rounds are in vain for lack of memory.
  bool is_stuck() const { return fruitless_rounds_ > 3 && !is_outdated(); }

 private:
  void open();
  bool tighten_day();
  void go_on_without_bound();
  bool ask(std::span<const double> excess);
  bool ask_first();
  bool take_advice();
  double some_heat();
  void anneal(double work, double heat);
  void label(double work);
  void offer(const Tour& tour);
  Cost wanted() const;
  void raise_bound(Cost cost);
  bool is_outdated() const { return task_.is_timed() && task_.incumbent.threshold() < deadline_; }

  Task& task_;
  const bool is_mirrored_;
  const std::int64_t most_bytes_;
  Random random_;
  Time deadline_ = kNever;
  std::optional<TightDay> tight_;
  std::optional<Annealing> annealing_;
  std::optional<Bounding> bounding_;  // unless the graph is too large
  Adviser adviser_;                   // while it has more to say
  bool is_advised_ = false, has_checked_advice_ = false, has_climbed_ = false;
  Work work_ = 0;
  int fruitless_rounds_ = 0;
  double work_per_width_ = 0;  // of the last search of labels
  double zeal_ = 1;            // multiplies the annealing's share
};

}  // namespace hk::windows

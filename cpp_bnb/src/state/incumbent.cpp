#include "state/incumbent.hpp"

#include <cmath>

namespace hk {
namespace {

Yardstick yardstick_of(const Problem& problem) {
  return {[&problem](const Tour& tour) { return problem.length(tour); },
          static_cast<Cost>(problem.costs().smallest()) * problem.size(),
          static_cast<Cost>(problem.costs().largest()) * problem.size(), problem.units()};
}

Status status_after(Stop reason) {
  if (reason == Stop::kTimeLimit) return Status::kTimeLimit;
  if (reason == Stop::kMemoryLimit) return Status::kMemoryLimit;
  return reason == Stop::kNodeLimit ? Status::kNodeLimit : Status::kInterrupted;
}

}  // namespace

Incumbent::Incumbent(const Problem& problem, const Options& options, const Control& control)
    : Incumbent(yardstick_of(problem), options, control) {}

Incumbent::Incumbent(Yardstick yardstick, const Options& options, const Control& control)
    : yardstick_(std::move(yardstick)), options_(options), control_(control) {
  const Cost shortest = yardstick_.shortest, longest = yardstick_.longest;
  const Cost wanted = std::clamp(options.upper_bound.value_or(longest), shortest - 1, longest);
  threshold_ = wanted * yardstick_.units.one;
  bound_ = shortest * yardstick_.units.one;
  trace_.push_back(snapshot());
  trace_.back().seconds = 0;
}

bool Incumbent::offer(const Tour& tour) {
  const std::optional<Cost> length = yardstick_.length(tour);
  const std::lock_guard lock(mutex_);
  if (!length || (length_ && *length_ <= *length)) return false;
  tour_ = tour;
  length_ = length;
  // Where the costs barely differ, the tolerance exceeds every tour's length, and any integer.
  const auto any_gain = static_cast<double>(yardstick_.longest - yardstick_.shortest + 1);
  const double tolerated =
      options_.tolerance * std::abs(static_cast<double>(*length) + options_.length_offset);
  const auto ignored = static_cast<Cost>(std::min(tolerated, any_gain));
  // A tour above the upper bound is no answer, so it excuses no others.
  const bool answers = *length <= options_.upper_bound.value_or(*length);
  const Cost least_gain = options_.integer_pruning ? 1 : 0;
  const Cost wanted = *length - least_gain - (answers ? ignored : 0) + options_.slack;
  threshold_ = std::min<Weight>(threshold_, wanted * yardstick_.units.one);
  record();
  return true;
}

void Incumbent::raise_bound(Weight bound) {
  const std::lock_guard lock(mutex_);
  const Units& units = yardstick_.units;
  // Tours above the threshold were set aside unseen, so the bound cannot pass them.
  bound = std::min(bound, threshold_ + units.one);
  if (length_) bound = std::min(bound, *length_ * units.one);
  if (options_.integer_pruning) bound = units.round_up(bound) * units.one;
  if (bound <= bound_) return;
  bound_ = bound;
  record();
}

Progress Incumbent::snapshot() const {
  double upper = options_.upper_bound ? static_cast<double>(*options_.upper_bound) : kInfinity;
  if (length_) upper = std::min(upper, static_cast<double>(*length_));
  return {control_.seconds(), upper, yardstick_.units.cost(static_cast<double>(bound_)), nodes};
}

// Changes in quick succession share an entry, so the trace grows with the logarithm of the time.
void Incumbent::record() {
  const Progress now = snapshot();
  const int size = count(trace_);
  if (size > 2 && now.seconds < trace_[size - 2].seconds * 1.005) trace_.pop_back();
  trace_.push_back(now);
}

Tour Incumbent::tour() const {
  const std::lock_guard lock(mutex_);
  return tour_;
}

std::optional<Cost> Incumbent::length() const {
  const std::lock_guard lock(mutex_);
  return length_;
}

Cost Incumbent::lower_bound() const {
  const std::lock_guard lock(mutex_);
  return yardstick_.units.round_up(bound_);
}

Progress Incumbent::progress() const {
  const std::lock_guard lock(mutex_);
  return snapshot();
}

void Incumbent::conclude(bool completed, bool impossible, Answer& answer) {
  if (completed) raise_bound(kInfiniteWeight);
  answer.tour = tour_;
  answer.length = length_.value_or(0);
  answer.lower_bound = lower_bound();
  const bool within_bound = length_ && *length_ <= options_.upper_bound.value_or(*length_);
  if (length_ && (answer.lower_bound >= *length_ || (completed && within_bound))) {
    answer.status = Status::kOptimal;
  } else if (!completed) {
    answer.status = status_after(control_.reason().value());
  } else {
    const bool bounded = options_.upper_bound && !impossible;
    answer.status = bounded ? Status::kAboveUpperBound : Status::kInfeasible;
  }
  const Progress last = snapshot();
  answer.trace = trace_;
  answer.trace.push_back(last);
  answer.statistics.seconds = last.seconds;
  answer.statistics.root_bound = std::min(answer.statistics.root_bound, last.lower);
  answer.statistics.nodes = nodes;
}

}  // namespace hk

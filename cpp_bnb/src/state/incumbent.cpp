#include "state/incumbent.hpp"

#include <cmath>

namespace hk {

Incumbent::Incumbent(const Problem& problem, const Options& options, const Control& control)
    : problem_(problem), options_(options), control_(control) {
  const Cost longest = static_cast<Cost>(problem.costs().largest()) * problem.size();
  const Cost shortest = static_cast<Cost>(problem.costs().smallest()) * problem.size();
  const Cost wanted = std::clamp(options.upper_bound.value_or(longest), shortest - 1, longest);
  threshold_ = wanted * problem.units().one;
  bound_ = shortest * problem.units().one;
  trace_.push_back(snapshot());
  trace_.back().seconds = 0;
}

bool Incumbent::offer(const Tour& tour) {
  const std::optional<Cost> length = problem_.length(tour);
  const std::lock_guard lock(mutex_);
  if (!length || (length_ && *length_ <= *length)) return false;
  tour_ = tour;
  length_ = length;
  // Where the costs barely differ, the tolerance exceeds every tour's length, and any integer.
  const double any_gain = 2 * problem_.costs().largest() * problem_.size() + 1;
  const double tolerated =
      options_.tolerance * std::abs(static_cast<double>(*length) + options_.length_offset);
  const auto ignored = static_cast<Cost>(std::min(tolerated, any_gain));
  // A tour above the upper bound is no answer, so it excuses no others.
  const bool answers = *length <= options_.upper_bound.value_or(*length);
  const Cost least_gain = options_.integer_pruning ? 1 : 0;
  const Cost wanted = *length - least_gain - (answers ? ignored : 0);
  threshold_ = std::min<Weight>(threshold_, wanted * problem_.units().one);
  record();
  return true;
}

void Incumbent::raise_bound(Weight bound) {
  const std::lock_guard lock(mutex_);
  const Units& units = problem_.units();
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
  return {control_.seconds(), upper, problem_.units().cost(static_cast<double>(bound_)), nodes};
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
  return problem_.units().round_up(bound_);
}

Progress Incumbent::progress() const {
  const std::lock_guard lock(mutex_);
  return snapshot();
}

std::vector<Progress> Incumbent::trace() const {
  const std::lock_guard lock(mutex_);
  std::vector<Progress> trace = trace_;
  trace.push_back(snapshot());
  return trace;
}

}  // namespace hk

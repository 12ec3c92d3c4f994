#include "search/root_schedule.hpp"

#include <cmath>
#include <utility>

namespace hk {

bool RootSchedule::record(const Node& root, std::int64_t work) {
  constexpr int kFirstChunk = 8, kLargestChunk = 16;
  if (std::exchange(has_flow_, root.has_flow()) != root.has_flow()) history_.clear();
  const Moment now{static_cast<double>(root.bound), static_cast<double>(work)};
  history_.push_back(now);
  const int cities = root.graph->cities;
  const int window =
      has_flow_ ? tuning_.flow_window
                : static_cast<int>(
                      tuning_.root_window * std::pow(cities / 100.0, tuning_.window_power) + 1);
  if (count(history_) <= window) return true;

  const Moment before = history_[count(history_) - 1 - window];
  const double rise = (now.bound - before.bound) / context_.edge_scale;
  const double gap =
      (static_cast<double>(context_.incumbent.threshold()) - now.bound) / context_.edge_scale;
  if (!has_flow_) {
    if (rise > tuning_.root_stall * (gap + tuning_.root_gap_floor)) return true;
    return wants_flow_ = may_have_flow_ && gap > tuning_.handover_gap;
  }
  const double spent = now.work - before.work;
  const double search =
      tuning_.search_work * cities * std::pow(std::min(gap, tuning_.widest_gap), tuning_.gap_power);
  if (rise * search > spent * gap) return true;
  if (!context_.options.local_cuts || chunk_size_ == kLargestChunk ||
      search < tuning_.escalation * spent)
    return false;
  chunk_size_ = chunk_size_ ? chunk_size_ + 2 : kFirstChunk;
  history_ = {now};
  return true;
}

}  // namespace hk

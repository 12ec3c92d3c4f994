#include "search/root_schedule.hpp"

#include <cmath>
#include <utility>

namespace hk {

// Rounds are judged by the bound's `rise` over the last few, against the `gap` that is left, both
// in typical edges.
bool RootSchedule::revise(RoundPlan& plan, const Node& root, std::int64_t work) {
  plan.separate = true;
  if (std::exchange(method_, root.method) != root.method) history_.clear();
  const Moment now{static_cast<double>(root.bound), static_cast<double>(work)};
  history_.push_back(now);
  const int cities = root.graph->cities;
  const int window =
      method_ == Method::kPrimalDual
          ? tuning_.flow_window
          : static_cast<int>(tuning_.root_window * std::pow(cities / 100.0, tuning_.window_power) +
                             1);
  if (count(history_) <= window) return true;

  const Moment before = history_[count(history_) - 1 - window];
  const double rise = (now.bound - before.bound) / context_.edge_scale;
  const double gap =
      (static_cast<double>(context_.incumbent.threshold()) - now.bound) / context_.edge_scale;
  if (method_ == Method::kTrees) return revise_trees(plan, rise, gap, now.work);
  return revise_flow(plan, rise, gap, now.work - before.work);
}

// Rounds along 1-trees are cheap, and go on while they close a fixed share of the gap. Where they
// have cost little in all, so will a search along them, unless the gap is wide.
bool RootSchedule::revise_trees(RoundPlan& plan, double rise, double gap, double work) const {
  if (rise > tuning_.root_stall * (gap + tuning_.root_gap_floor)) return true;
  if (!context_.options.allows_primal_dual()) return false;
  plan.handover_work = 0;
  return work * gap > tuning_.handover_work * tuning_.handover_gap;
}

// Primal-dual rounds must pay for themselves. Branching from here is guessed to take the work
//
//   search = search_work * cities * gap^gap_power,
//
// with the gap capped, so that no root goes on for ever. Closing the share rise / gap of the gap is
// taken to save that share of the search, so the rounds go on while search * rise / gap > spent.
// When they stop paying, or only crawl, larger chunks are tried if
// search >= escalation_windows * spent.
//
// A worked case: 500 cities, a gap of 2, search_work = 10^6 and gap_power = 2 give a search of
// 2 * 10^9. Rounds that spent 10^7 paid if they rose by over 0.01. The search is 200 times their
// work, so with flow_crawl = 0.07 and escalation_windows = 50, a rise under 0.14 brings in chunks.
bool RootSchedule::revise_flow(RoundPlan& plan, double rise, double gap, double spent) {
  constexpr int kFirstChunk = 8, kLargestChunk = 16;
  const double search = tuning_.search_work * context_.problem.size() *
                        std::pow(std::min(gap, tuning_.widest_gap), tuning_.gap_power);
  const bool pays = rise * search > spent * gap;
  const bool crawls = rise < (plan.chunk_size ? tuning_.chunk_crawl : tuning_.flow_crawl) * gap;
  plan.stars = true;
  if (pays && !crawls) return true;
  if (!context_.options.local_cuts || plan.chunk_size == kLargestChunk ||
      search < tuning_.escalation_windows * spent)
    return pays;
  plan.chunk_size = plan.chunk_size ? plan.chunk_size + 2 : kFirstChunk;
  history_ = {history_.back()};
  return true;
}

}  // namespace hk

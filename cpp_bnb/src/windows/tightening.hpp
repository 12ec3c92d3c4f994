#pragma once

#include "support/control.hpp"
#include "windows/day.hpp"

namespace hk::windows {

// A stop that may come on either side of another, and a time at that other stop.
struct Rival {
  Time time;
  int stop;
};

// A day with what follows from its rules. Every tour of the day is a tour of this one.
//
// Deductions go by quickest paths, since travel times need not obey the triangle inequality. If j
// cannot be reached in time even when i is served at its earliest, then j comes before i. Orders
// narrow the windows and remove arcs, and narrower windows give more orders.
struct TightDay {
  // Its windows are narrowed, and its orders are the given ones less those that follow from others.
  Day day;
  StopSets before, after;                    // all that must come before, and after, each stop
  std::vector<std::vector<int>> successors;  // the arcs that are left
  // For each stop, in rising order: past this time the rival must have been served already.
  std::vector<std::vector<Rival>> urgent;
  // For each stop, in rising order: before this time the rival cannot have been served.
  std::vector<std::vector<Rival>> ready;
  std::vector<int> first_position;
  // What a stop's fourth-best arc costs more than its best, on average: the scale of prices.
  double typical_cost = 1;
  Cost longest_wait = 0;  // that adds to a tour's cost

  int size() const { return day.size; }
  int last_position(int stop) const { return first_position[stop] + count(urgent[stop]); }
  // The window of a stop at a position in its range, where just so many rivals have been served.
  Time earliest(int position, int stop) const {
    const int served = position - first_position[stop];
    return served ? std::max(day.earliest[stop], ready[stop][served - 1].time) : day.earliest[stop];
  }
  Time latest(int position, int stop) const {
    if (position == last_position(stop)) return day.latest[stop];
    return std::min(day.latest[stop], urgent[stop][position - first_position[stop]].time);
  }
};

// Nothing if the day has no tour, or if the search was stopped.
std::optional<TightDay> tighten(const Day& day, Control& control);

// Makes the cost of each arc the least time from the start of one service to that of the next.
void charge_for_time(TightDay& tight);

}  // namespace hk::windows

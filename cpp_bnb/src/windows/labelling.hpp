#pragma once

#include "windows/state_graph.hpp"

namespace hk::windows {

struct LabellingPlan {
  Weight limit;        // only tours whose arcs weigh at most this are of interest
  std::int64_t width;  // the most partial tours that are kept at a position
  bool is_timed;       // the cost of a tour is its duration, waits included
};

struct Labelled {
  Tour tour;  // the best that was found, if any
  // Any better tour within the limit weighs at least this. Infinite if nothing was cut off.
  Weight cut_off = kInfiniteWeight;
  Work work = 0;
};

// The exact search: a dynamic program over the set of served stops and the last of them.
//
// A label is a partial tour. It follows the state graph, so the lightest way on from its state
// bounds what is left. Of two labels with the same set and last stop, one that is neither dearer
// nor later makes the other needless. Where a position has too many labels, those with the best
// bounds stay. A narrow search thus finds good tours, and one that cuts nothing off is a proof.
//
// It needs `ahead`. After a stop, the outcome says nothing.
Labelled search_labels(const StateGraph& graph, const TightDay& tight, const Weights& weights,
                       const LabellingPlan& plan, Control& control);

// The widest search that fits into so much memory.
std::int64_t widest_labelling(int stops, std::int64_t bytes);

}  // namespace hk::windows

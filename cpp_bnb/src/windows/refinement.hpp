#pragma once

#include "windows/state_graph.hpp"

namespace hk::windows {

// What is worth telling apart when states are split. It grows from the faults of light walks.
class Memory {
 public:
  // Each stop starts out remembering its nearest rivals.
  Memory(const TightDay& tight, int neighbours);

  // Where these walks serve a stop that is blocked, the stops on the way learn to remember it.
  void learn(const std::vector<Tour>& walks);

  StopSets remembered;  // at each stop

 private:
  const TightDay& tight_;
  Square<float> faults_;
  int reach_;  // the longest way over which a stop is remembered
};

struct RefinementPlan {
  Weight limit;     // arcs go if all paths through them are heavier
  Weight hot;       // arcs this close to their layer's lightest may get states of their own
  Weight relevant;  // by what matters to the paths up to this weight
  double growth;    // the most by which a layer's arcs are multiplied
};

// Rebuilds the graph, layer by layer, without the arcs that are too heavy, late or blocked.
//
// A state knows only what all walks to it share. If a -> b -> c -> a is light, and c is also
// reached from elsewhere, c cannot forbid a. So the hot arcs into a state are grouped by what they
// remember and by their time, and each group gets a copy of the state. The copy for b -> c has a
// blocked, and loses its arc to a. Any other arc joins the copy that knows most of what the arc
// knows, or a copy for the rest. No tour is lost, and states multiply only where the bound is
// decided.
//
// It needs both kinds of weighing, and leaves `behind` set. After a stop the graph is of no use.
void refine(StateGraph& graph, const TightDay& tight, const Weights& weights, const Memory& memory,
            const RefinementPlan& plan, Control& control);

}  // namespace hk::windows

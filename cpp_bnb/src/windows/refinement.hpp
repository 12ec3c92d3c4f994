#pragma once

#include "windows/memory.hpp"
#include "windows/state_graph.hpp"

namespace hk::windows {

struct RefinementPlan {
  Weight limit;     // arcs go if all paths through them are heavier
  Weight hot;       // arcs this close to their layer's lightest may get states of their own
  Weight relevant;  // by what matters to the paths up to this weight
  double growth;    // the most by which a layer's arcs are multiplied
};

// Rebuilds the graph, layer by layer, without the arcs that are too heavy, late or blocked.
//
// A state knows only what all walks to it share. If a -> b -> c -> a is light, and c is also
// reached from elsewhere, c cannot forbid a. So a hot arc into a state gets a copy of that state,
// unless a lighter arc that remembers no more and is no later has one already. The copy for b -> c
// has a blocked, and loses its arc to a. Any other arc joins the copy that knows most of what the
// arc knows, or a copy for the rest. No tour is lost, and states multiply only where the bound is
// decided. Heat is judged within each layer, so that gains add up along the tour.
//
// It needs both kinds of weighing, and leaves `behind` set. After a stop the graph is of no use.
void refine(StateGraph& graph, const TightDay& tight, const Weights& weights, const Memory& memory,
            const RefinementPlan& plan, Control& control);

}  // namespace hk::windows

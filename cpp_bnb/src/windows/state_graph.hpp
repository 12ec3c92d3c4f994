#pragma once

#include <span>

#include "windows/prices.hpp"

namespace hk::windows {

// An arc of the state graph: the next stop, and which state of the next layer is reached.
class StateArc {
 public:
  static constexpr int kMostStates = 1 << 21;  // in a layer
  StateArc() = default;
  StateArc(int stop, int head) : bits_(static_cast<std::uint32_t>(head) << 11 | stop) {}
  int stop() const { return bits_ & (kMostStops - 1); }
  int head() const { return bits_ >> 11; }

 private:
  std::uint32_t bits_;
};

// The states at one position of the tour. Each stands for all the walks that lead to it.
struct Layer {
  std::vector<std::int16_t> stop;
  std::vector<Time> earliest;  // no walk is served here sooner
  std::vector<Time> latest;    // and none that is served later can be finished
  StopSets blocked;            // stops that every walk to here has served, or has left behind
  std::vector<Weight> behind;  // the lightest walk from the start to here
  std::vector<Weight> ahead;   // and from here to the end
  std::vector<std::uint32_t> first_arc;
  std::vector<StateArc> arcs;

  int size() const { return count(stop); }
  std::span<const StateArc> arcs_of(int state) const {
    return {arcs.data() + first_arc[state], arcs.data() + first_arc[state + 1]};
  }
};

// The relaxation: a graph with a layer for each position, in which every tour that is still of
// interest is a path. Its other paths are walks that repeat some stops and skip others, or that are
// late. The lightest path bounds all tours, and the prices push it to serve each stop once.
//
// At first a layer has one state for each stop. Refinement then splits states by what their walks
// remember, which makes the paths ng-tours (Baldacci, Mingozzi and Roberti, 2012). Since the graph
// is kept, new prices cost one pass over its arcs, with no labels to sort or to compare.
struct StateGraph {
  std::vector<Layer> layers;

  std::int64_t arcs() const;
  std::int64_t states() const;
  std::int64_t bytes() const;

  // Sets `ahead`, and returns the weight of the lightest path: infinite if there is none.
  Weight weigh_ahead(const Weights& weights);
  void weigh_behind(const Weights& weights);
  // Lowers `latest` to what the arcs allow.
  void pull_in_deadlines(const Day& day);
  // The weights of the lightest paths through about `wanted` arcs that are spread evenly, in rising
  // order. Needs both kinds of weighing.
  std::vector<Weight> sample_arcs(const Weights& weights, int wanted) const;
};

// The first graph. Nothing if it would take over `most_bytes`, or if the search was stopped.
std::optional<StateGraph> graph_of_positions(const TightDay& tight, std::int64_t most_bytes,
                                             Control& control);

}  // namespace hk::windows

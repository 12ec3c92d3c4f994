#pragma once

#include "support/random.hpp"
#include "windows/state_graph.hpp"

namespace hk::windows {

// The light part of a state graph, with all its paths at once: each has a probability in proportion
// to exp(-weight / temperature). This smooths the bound. Its gradient is one less the expected
// visits, which changes gradually with the prices, so that a quasi-Newton method can climb it.
//
// The arithmetic is in floating point, so it only proposes prices and never gives a bound.
class SoftWalks {
 public:
  // Takes the arcs on paths of weight up to `limit`. Needs both kinds of weighing.
  SoftWalks(const StateGraph& graph, const Weights& weights, Weight limit, double temperature);

  // Names the cuts whose prices follow those of the stops.
  void set_cuts(const std::vector<ArcCut>& cuts);
  // The smoothed bound, up to a constant, with the prices moved by `shift` since the weighing.
  double evaluate(std::span<const double> shift, std::span<double> gradient);

  // These describe the last evaluation.
  const std::vector<Edge>& pairs() const { return pairs_; }
  const std::vector<double>& flow() const { return flow_; }  // the expected use of each pair
  Tour draw(Random& random) const;

  double temperature() const { return temperature_; }
  Work work_of_evaluation() const;

 private:
  struct Arc {
    int tail, head, pair;
    float odds;  // relative to the lightest way on from its tail
  };

  double sum_backward();
  void spread_forward();

  const int stops_;
  const double temperature_;
  std::vector<Arc> arcs_;
  std::vector<int> first_arc_, first_state_;  // of each layer
  std::vector<int> arcs_from_;                // the first arc of each state
  std::vector<Edge> pairs_;
  Square<int> pair_of_;
  std::vector<std::vector<int>> cut_pairs_;
  std::vector<double> factor_, flow_;  // by pair
  std::vector<double> share_;          // by arc: its part of `onward_` at its tail
  std::vector<double> onward_, reached_, scale_;
};

}  // namespace hk::windows

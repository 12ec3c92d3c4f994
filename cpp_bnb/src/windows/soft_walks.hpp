#pragma once

#include "support/random.hpp"
#include "windows/state_graph.hpp"

namespace hk::windows {

// All paths of a state graph at once: each has a probability in proportion to
// exp(-weight / temperature). This smooths the bound. Its gradient is one less the expected visits,
// which changes gradually with the prices, so that a quasi-Newton method can climb it.
//
// The arithmetic is in floating point, so it only proposes prices and never gives a bound.
class SoftWalks {
 public:
  // The graph must have been weighed ahead with these weights, and have a path. It leaves out the
  // arcs that are `depth` temperatures dearer than the best from their state.
  SoftWalks(const StateGraph& graph, const TightDay& tight, const Weights& weights,
            double temperature, float depth);

  // The smoothed bound, up to a constant, with the prices of the stops and of these cuts moved by
  // `shift` since the weighing.
  double evaluate(const std::vector<ArcCut>& cuts, std::span<const double> shift,
                  std::span<double> gradient);

  // These describe the last evaluation.
  const Square<float>& flow() const { return flow_; }  // the expected use of each arc of the day
  Tour draw(Random& random) const;

  double temperature() const { return temperature_; }

  Work work = 0;
  int evaluations = 0;

 private:
  struct Arc {
    StateArc to;
    float odds;  // relative to the lightest way on from its tail
  };
  struct SoftLayer {
    std::vector<std::uint32_t> first_arc;
    std::vector<Arc> arcs;
    std::vector<double> onward;  // the sum of the odds of all ways on, times `scale`
    double scale = 1;
  };

  double sum_backward();
  void spread_forward();

  const StateGraph& graph_;
  const TightDay& tight_;
  const double temperature_;
  std::vector<SoftLayer> layers_;
  Square<double> factor_;  // by which the shift multiplies the odds of an arc
  Square<float> flow_;
  std::vector<double> reached_, next_reached_;
  Work work_of_sums_ = 0;
};

}  // namespace hk::windows

#pragma once

#include <memory>

#include "windows/ascent.hpp"
#include "windows/refinement.hpp"

namespace hk::windows {

// Raises the bound of a state graph: by better prices, by cuts, and by splitting states.
// `wanted` is always the cost of the dearest tour that is still of interest.
class Bounding {
 public:
  Bounding(const TightDay& tight, StateGraph graph, Prices prices, Control& control,
           std::uint64_t seed);

  // Moves the prices, and learns what the next refinement should tell apart.
  void climb(Cost wanted);
  // Drops the arcs that no wanted tour uses, and splits states while the graph fits `most_bytes`.
  void refine(Cost wanted, std::int64_t most_bytes);

  // No wanted tour costs less. After a stop it may be stale, but it is valid.
  Cost bound() const { return bound_; }
  const StateGraph& graph() const { return graph_; }
  const Weights& weights() const { return weights_; }
  const Prices& prices() const { return prices_; }

  Work work = 0;
  std::int64_t evaluations = 0;

 private:
  void weigh();
  // How far the lightest path lies below a wanted tour, in cost units. It is a guess if that is
  // far.
  double gap(Cost wanted) const;
  Weight above_lightest(double cost) const;

  const TightDay& tight_;
  Control& control_;
  StateGraph graph_;
  Prices prices_;
  Weights weights_;
  Memory memory_;
  Random random_;
  Weight lightest_ = 0;
  Cost bound_ = kNoWeight;
  int climbs_ = 0;
  double temperature_;
  double hot_share_;  // of the arcs, which may get states of their own
};

}  // namespace hk::windows

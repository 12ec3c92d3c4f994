#pragma once

#include "windows/ascent.hpp"
#include "windows/refinement.hpp"

namespace hk::windows {

// How the first rounds go. It depends on how good the first prices are.
struct Opening {
  double growth;       // of the graph in each of its refinements
  double temperature;  // of the first walks, in typical costs
  int evaluations;     // of the first climb, which has no cuts
};

Opening plain_opening();
Opening advised_opening();

// Raises the bound of a state graph: by better prices, by cuts, and by splitting states.
// `wanted` is always the cost of the dearest tour that is still of interest.
class Bounding {
 public:
  Bounding(const TightDay& tight, StateGraph graph, Prices prices, Control& control,
           std::uint64_t seed);

  // Comes before the first refinement or climb.
  void begin(const Opening& opening);
  // Drops the arcs that no wanted tour uses, and splits states while the graph fits `most_bytes`.
  void refine(Cost wanted, std::int64_t most_bytes);
  // Moves the prices, and learns what the next refinement should tell apart.
  void climb(Cost wanted, bool adds_cuts = true);
  // Only learns. Returns each stop's expected visits less one, or nothing if there is no walk.
  std::vector<double> look();
  void set_prices(Prices prices);

  // No wanted tour costs less. After a stop it may be stale, but it is valid.
  Cost bound() const { return bound_; }
  // The bound at the present prices, not rounded. It may be lower.
  double level() const;
  // The share of the gap that each of the last rounds closed.
  double pace() const { return pace_; }
  const StateGraph& graph() const { return graph_; }
  const Weights& weights() const { return weights_; }
  const Prices& prices() const { return prices_; }

  Work work = 0;
  std::int64_t evaluations = 0;

 private:
  void weigh();
  void step_back(const std::vector<double>& start, double least_level);
  void cool(Cost wanted);
  void learn_from(const SoftWalks& walks);

  const TightDay& tight_;
  Opening opening_{};
  Control& control_;
  StateGraph graph_;
  Prices prices_;
  Weights weights_;
  Memory memory_;
  Random random_;
  Weight lightest_ = 0;
  Cost bound_ = kNoWeight;
  Cost longest_ = 0;  // if even this is wanted, no tour is known, and the gap says nothing
  int refinements_ = 0, climbs_ = 0;
  float depth_;
  double temperature_ = 0, pace_ = 1, last_level_ = 0;
};

}  // namespace hk::windows

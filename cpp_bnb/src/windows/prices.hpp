#pragma once

#include "windows/tightening.hpp"

namespace hk::windows {

// No path weighs this much, and an infinite weight stays above it when a few arcs are added.
inline constexpr Weight kHeaviestPath = Weight{3} << 60;

// Every tour uses at least one of these arcs. An arc from i to j is numbered i * size + j.
struct ArcCut {
  std::vector<int> arcs;
  int idle_rounds = 0;
};

// The multipliers of the relaxation, in cost units.
struct Prices {
  std::vector<double> values;  // one for each stop, and then one for each cut
  std::vector<ArcCut> cuts;

  int stops() const { return count(values) - count(cuts); }
  void add_cut(ArcCut cut);
  // Drops the cuts that have had no price for a while.
  void retire_cuts();
};

// Prices each stop by its cheapest arcs.
Prices first_prices(const TightDay& tight);

// Costs less prices, in fixed point. A tour visits each stop once and crosses each cut, so
// `constant` plus the weights of its arcs is at most `one` times its cost. The prices are rounded
// and clamped first and all sums are integers, so this holds whatever the prices were.
struct Weights {
  explicit Weights(const TightDay& tight);
  void set(const TightDay& tight, const Prices& prices);

  Square<Weight> arc;
  Weight constant = 0;
  Weight one = 1;

  // The least cost of a tour whose arcs weigh this much.
  Cost cost_bound(Weight arcs) const;
  // The most that the arcs of a tour of this cost can weigh.
  Weight limit(Cost cost) const;
};

}  // namespace hk::windows

#pragma once

#include "layers.hpp"
#include "windows/tightening.hpp"

namespace hk {

// A cheap stand-in for a day's tours: a flow that leaves and enters each stop once.
//
// An arc's odds fall with its reduced cost, and rise with the share of its stops' positions that
// fit together. A pair of stops uses one of its two arcs or neither, as an ng-tour would, so the
// flow on an arc is odds / (1 + odds + the odds of its reverse). Each stop scales the odds of its
// arcs out, and of its arcs in, until both flows are near one. The logarithms of those factors are
// dual values, and their sum is a fair price for the stop.
class SoftAssignment {
 public:
  explicit SoftAssignment(const windows::TightDay& tight);

  // Zero for an arc that is not left.
  float odds(int from, int to) const {
    return out_factor_[from] * kernel_[from][to] * in_factor_[to];
  }
  float flow(int from, int to) const {
    return odds(from, to) / (1 + odds(from, to) + odds(to, from));
  }
  // These two are in cost units.
  double price(int stop) const { return out_dual_[stop] + in_dual_[stop]; }
  double reduced_cost(int from, int to) const {
    return static_cast<double>(tight_.day.cost[from][to]) - out_dual_[from] - in_dual_[to];
  }
  // No tour costs less: the sum of the dual values before any scaling.
  double floor() const { return floor_; }

 private:
  void reduce_by_cheapest_arcs();

  const windows::TightDay& tight_;
  Table kernel_;
  std::vector<float> out_factor_, in_factor_;
  std::vector<double> out_dual_, in_dual_;
  double floor_ = 0;
};

// From 0 to 1: how well the positions of `to` match those just after the positions of `from`.
float position_overlap(const windows::TightDay& tight, int from, int to);

}  // namespace hk

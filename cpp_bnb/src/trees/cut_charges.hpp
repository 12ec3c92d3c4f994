#pragma once

#include "state/node.hpp"

namespace hk {

// What priced cuts take off the weight of any edge of the complete graph, with no table of pairs.
//
// Each city has a load, the sum of the prices times its loads in the cuts, and an edge loses at
// most the loads of its ends. That rules out most edges at a glance; for the rest, rebate() is
// exact.
class CutCharges {
 public:
  // `prices` go with `cuts`, and are within the limits of Units.
  void load(int cities, std::span<const PricedCut> cuts, std::span<const Weight> prices);
  bool empty() const { return prices_.empty(); }
  // The sum of each price times its cut's right side.
  Weight constant() const { return constant_; }
  Weight load_of(int city) const { return empty() ? 0 : loads_[city]; }

  // The loads of u and v less the edge's true charge. It is quickest for the same u as last time.
  Weight rebate(int u, int v) {
    if (empty()) return 0;
    if (u != focus_) focus_on(u);
    Weight total = 0;
    for (const auto& [mark, cut] : memberships_[v]) {
      const CutMark& own = focus_marks_[cut];
      total += prices_[cut] * (own.load() + mark.load() - own.coefficient(mark));
    }
    return total;
  }

 private:
  struct Membership {
    CutMark mark;
    int cut;
  };
  void focus_on(int city);

  Weight constant_ = 0;
  int focus_ = -1;
  std::vector<Weight> prices_, loads_;
  std::vector<std::vector<Membership>> memberships_;
  std::vector<CutMark> focus_marks_;  // for each cut
};

}  // namespace hk

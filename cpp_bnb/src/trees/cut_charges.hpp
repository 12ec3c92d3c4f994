#pragma once

#include "state/node.hpp"

namespace hk {

// What priced cuts take off the weight of every edge of the complete graph, one city's edges at a
// time, with no table of all pairs.
//
// An edge outside a cut's dominoes pays the cut's price just when it leaves the handle. So each
// city has a load, the prices of the handles that hold it, and an edge pays the loads of both ends
// less twice the handles that they share. Only the edges within a domino need more than that.
class CutCharges {
 public:
  // `prices` go with `cuts`, and are within the limits of Units, so doubles hold all sums exactly.
  void load(int cities, std::span<const PricedCut> cuts, std::span<const Weight> prices);
  bool empty() const { return priced_.empty(); }
  // The sum of each price times its cut's right side.
  Weight constant() const { return constant_; }
  void subtract(int city, double* weights);

 private:
  struct Priced {
    std::shared_ptr<const Inequality> inequality;
    double price;
    std::vector<bool> in_handle;
  };
  struct Membership {
    int cut, domino;
    bool in_a;
  };
  struct Shared {
    int dominoes = 0, across = 0;  // that hold both cities, and that part them
  };
  void correct_within_dominoes(int city, std::span<const Membership> own, double* weights);

  Weight constant_ = 0;
  std::vector<Priced> priced_;
  std::vector<double> load_;
  std::vector<std::vector<int>> handles_of_;
  std::vector<std::vector<Membership>> dominoes_of_;  // in the order of the cuts
  std::vector<Shared> shared_;
  std::vector<int> touched_;
};

}  // namespace hk

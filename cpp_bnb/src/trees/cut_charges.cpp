#include "trees/cut_charges.hpp"

#include <stdexcept>

namespace hk {

void CutCharges::load(int cities, std::span<const PricedCut> cuts, std::span<const Weight> prices) {
  constant_ = 0;
  focus_ = -1;
  prices_.clear();
  if (cuts.empty()) return;
  loads_.assign(cities, 0);
  memberships_.resize(cities);
  for (auto& own : memberships_) own.clear();
  Coefficients coefficients(cities);
  for (int k = 0; k < count(cuts); ++k) {
    if (prices[k] == 0) continue;
    if (cuts[k].cut->inequality->is_local())
      throw std::logic_error("a local cut cannot be priced on all edges");
    coefficients.load(*cuts[k].cut->inequality);
    for (const int city : coefficients.cities()) {
      memberships_[city].push_back({coefficients.mark(city), count(prices_)});
      loads_[city] += prices[k] * coefficients.mark(city).load();
    }
    constant_ += prices[k] * cuts[k].cut->right_side;
    prices_.push_back(prices[k]);
  }
  focus_marks_.assign(prices_.size(), {});
}

void CutCharges::focus_on(int city) {
  if (focus_ >= 0) {
    for (const Membership& old : memberships_[focus_]) focus_marks_[old.cut] = {};
  }
  for (const auto& [mark, cut] : memberships_[city]) focus_marks_[cut] = mark;
  focus_ = city;
}

}  // namespace hk

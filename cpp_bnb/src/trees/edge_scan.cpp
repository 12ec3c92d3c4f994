#include "trees/edge_scan.hpp"

#include <numeric>

namespace hk {

EdgeScan::EdgeScan(const Problem& problem)
    : problem_(problem),
      one_(static_cast<double>(problem.units().one)),
      order_(problem.size() - 1) {
  std::iota(order_.begin(), order_.end(), 1);
  if (problem.costs().has_matrix()) return;
  points_ = problem.costs().embedding();
  boxes_.emplace(points_, order_);
  order_ = boxes_->along_curve();
}

void EdgeScan::set_multipliers(const ExactMultipliers& multipliers,
                               std::span<const PricedCut> cuts) {
  charges_.load(problem_.size(), cuts, multipliers.prices);
  constant_ = charges_.constant();
  shift_.resize(problem_.size());
  for (int city = 0; city < problem_.size(); ++city) {
    constant_ -= 2 * multipliers.theta[city];
    shift_[city] = static_cast<double>(multipliers.theta[city] - charges_.load_of(city));
  }
}

Weight EdgeScan::set_tree(std::span<const Edge> tree) {
  const int n = problem_.size();
  Weight total = 0;
  dearest_spoke_ = -kInfinity;
  std::vector<WeightedEdge> spanning;
  for (const auto [u, v] : tree) {
    const Weight own = weight(u, v), removable = problem_.is_mandatory(u, v) ? kNoWeight : own;
    total += own;
    if (u == kSpecialCity) {
      dearest_spoke_ = std::max(dearest_spoke_, as_double(removable));
    } else {
      spanning.push_back({removable, u, v});
    }
  }
  hierarchy_.build(n, spanning);
  gaps_.resize(n - 1);
  for (int i = 0; i < n - 1; ++i) gaps_[i] = as_double(hierarchy_.gap_after(i));
  if (has_boxes()) summarise_boxes();
  return total;
}

void EdgeScan::summarise_boxes() {
  summaries_.resize(boxes_->boxes());
  for (int box = boxes_->boxes() - 1; box > 0; --box) {
    Summary all{kInfinity, problem_.size(), 0};
    const auto include = [&](const Summary& part) {
      all = {std::min(all.least_shift, part.least_shift), std::min(all.first, part.first),
             std::max(all.last, part.last)};
    };
    if (boxes_->is_leaf(box)) {
      for (const KdTree::Site& site : boxes_->sites(box)) {
        const int position = hierarchy_.position(site.city);
        include({shift_[site.city], position, position});
      }
    } else {
      include(summaries_[2 * box]);
      include(summaries_[2 * box + 1]);
    }
    summaries_[box] = all;
  }
}

// Fills row_ with the marginal costs before the rebate: infinite if no 1-tree has the edge.
void EdgeScan::bound_row(int city) {
  const int n = problem_.size();
  buffer_.resize(n);
  row_.resize(n);
  const double* costs = problem_.row(city, buffer_.data());
  const double own = shift_[city], one = one_;
  const auto set = [&](int other, double displaced) {
    row_[other] = costs[other] * one + (own + shift_[other]) - displaced;
  };
  if (city == kSpecialCity) {
    for (int other = 1; other < n; ++other) set(other, dearest_spoke_);
    return;
  }
  set(kSpecialCity, dearest_spoke_);
  const int* order = hierarchy_.order().data();
  double dearest = -kInfinity;
  for (int i = hierarchy_.position(city) + 1; i < n - 1; ++i) {
    set(order[i], dearest = std::max(dearest, gaps_[i - 1]));
  }
  dearest = -kInfinity;
  for (int i = hierarchy_.position(city) - 1; i >= 0; --i) {
    set(order[i], dearest = std::max(dearest, gaps_[i]));
  }
}

}  // namespace hk

#pragma once

#include <cmath>

#include "problem/kd_tree.hpp"
#include "trees/cut_charges.hpp"
#include "trees/dendrogram.hpp"
#include "trees/pricing.hpp"

namespace hk {

// Finds the edges of the complete graph whose marginal cost against a 1-tree is small.
//
// An edge's marginal cost is its weight less that of the dearest tree edge that it could displace.
// With a matrix, a scan reads the city's row. With coordinates, it passes over whole boxes of a k-d
// tree: no edge into a box is lighter than the box's distance and its least multiplier allow, and
// none displaces more than the largest gap in the hierarchy between the city and the box's cities.
//
// Weights are integers below 2^53, so the doubles here are exact.
class EdgeScan {
 public:
  explicit EdgeScan(const Problem& problem);

  bool has_boxes() const { return boxes_.has_value(); }
  // All cities but the special one, each near the one before if there are boxes.
  const std::vector<int>& order() const { return order_; }

  void set_multipliers(const ExactMultipliers& multipliers, std::span<const PricedCut> cuts);
  // What the multipliers and the prices add to every 1-tree's bound.
  Weight constant() const { return constant_; }
  // Of an allowed edge.
  Weight weight(int u, int v) {
    const Weight cost = problem_.units().weight(problem_.costs()(u, v));
    return cost + static_cast<Weight>(shift_[u] + shift_[v]) + charges_.rebate(u, v);
  }
  // Takes the 1-tree that scans measure against. Returns its weight.
  Weight set_tree(std::span<const Edge> tree);
  const Dendrogram& hierarchy() const { return hierarchy_; }

  // Calls visit(marginal cost, other city) for each edge at `city` that costs less than cutoff().
  template <class Cutoff, class Visit>
  void scan(int city, Cutoff cutoff, Visit visit) {
    double limit = cutoff();
    const auto consider = [&](double at_least, int other) {
      if (!(at_least < limit)) [[likely]]
        return;
      const double marginal = at_least + static_cast<double>(charges_.rebate(city, other));
      if (marginal < limit) visit(marginal, other);
      limit = cutoff();
    };
    if (!has_boxes() || city == kSpecialCity) {
      bound_row(city);
      const double* row = row_.data();
      for (int other = city + 1, n = problem_.size(); other < n; ++other)
        consider(row[other], other);
      for (int other = city - 1; other >= 0; --other) consider(row[other], other);
      return;
    }
    consider(least_weight(city, kSpecialCity) - dearest_spoke_, kSpecialCity);
    boxes_->search(
        {points_[city], city},
        [&](int box, double squared) { return bound_box(city, box, squared) >= limit; },
        [&](const KdTree::Site& site) {
          const double displaced = as_double(hierarchy_.bottleneck(city, site.city));
          consider(least_weight(city, site.city) - displaced, site.city);
        });
  }

 private:
  struct Summary {
    double least_shift;
    int first, last;  // positions in the hierarchy
  };
  static double as_double(Weight gap) {
    return gap == kNoWeight ? -kInfinity : static_cast<double>(gap);
  }
  double least_weight(int u, int v) const {
    return problem_.cost(u, v) * one_ + (shift_[u] + shift_[v]);
  }
  double bound_box(int city, int box, double squared_distance) const {
    const Summary& own = summaries_[box];
    const int position = hierarchy_.position(city);
    const int first = std::min(position, own.first), last = std::max(position, own.last);
    if (first == last) return kInfinity;
    const double cost = problem_.costs().cost_at_least(std::sqrt(squared_distance));
    return cost * one_ + (shift_[city] + own.least_shift) -
           as_double(hierarchy_.largest_gap(first, last));
  }
  void bound_row(int city);
  void summarise_boxes();

  const Problem& problem_;
  const double one_;
  std::vector<Point> points_;
  std::optional<KdTree> boxes_;
  std::vector<Summary> summaries_;
  std::vector<int> order_;
  CutCharges charges_;
  Dendrogram hierarchy_;
  Weight constant_ = 0;
  double dearest_spoke_ = 0;
  std::vector<double> shift_;  // a city's multiplier less its load
  std::vector<double> gaps_, row_, buffer_;
};

}  // namespace hk

#pragma once

#include <array>
#include <cmath>
#include <span>

#include "support/types.hpp"

namespace hk {

enum class Metric {
  kEuclidean,  // TSPLIB's rounded metrics
  kCeiling,
  kManhattan,
  kMaximum,
  kPseudoEuclidean,
  kGeographic,
  kGeographicMetres,
  kTrueEuclidean,  // true distances, multiplied by a scale and rounded down
  kGreatCircle,
};

using Point = std::array<double, 3>;

// Symmetric integer costs, held in doubles so that infinity can mark a missing edge.
class Costs {
 public:
  static Costs from_matrix(int cities, std::vector<double> matrix);
  // Geographic and great-circle points are (latitude, longitude) in radians.
  // With `hub`, the first point is a placeholder for a city whose edges all cost 0.
  static Costs from_points(std::vector<Point> points, Metric metric, double scale = 1,
                           bool hub = false);

  int size() const { return size_; }
  bool has_matrix() const { return !matrix_.empty(); }
  bool has_hub() const { return hub_; }
  double typical() const { return typical_; }    // roughly, the |cost| of a tour's edge
  double largest() const { return largest_; }    // at least every finite |cost|
  double smallest() const { return smallest_; }  // at most every cost

  double operator()(int i, int j) const {
    if (has_matrix()) return matrix_[static_cast<std::size_t>(i) * size_ + j];
    if (!is_rounded_line_) return compute(i, j);
    const double dx = x_[i] - x_[j], dy = y_[i] - y_[j];
    return static_cast<double>(static_cast<Cost>(std::sqrt(dx * dx + dy * dy) * scale_ + shift_));
  }
  int effort() const;  // roughly, the time of one lookup, where a straight line's is 1
  // The costs from one city; `buffer` may be used to hold them. The diagonal is unspecified.
  const double* row(int city, double* buffer) const;

  // Points whose straight-line distances bound the costs, through cost_at_least.
  std::vector<Point> embedding() const;
  double cost_at_least(double embedded_distance) const;

 private:
  double compute(int i, int j) const;

  int size_ = 0;
  bool hub_ = false;
  // The commonest costs have a short cut: a distance in the plane, as floor(d * scale_ + shift_).
  bool is_rounded_line_ = false;
  double shift_ = 0;
  double typical_ = 0, largest_ = 0, smallest_ = 0, scale_ = 1;
  Metric metric_ = Metric::kEuclidean;
  std::vector<double> matrix_, x_, y_, z_;
};

}  // namespace hk

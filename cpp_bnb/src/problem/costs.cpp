#include "problem/costs.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace hk {
namespace {

constexpr double kTsplibRadius = 6378.388;  // km
constexpr double kMeanRadius = 6371.0088;

bool is_spherical(Metric metric) {
  return metric == Metric::kGeographic || metric == Metric::kGeographicMetres ||
         metric == Metric::kGreatCircle;
}

double units_per_km(Metric metric) { return metric == Metric::kGeographicMetres ? 1000 : 1; }

// Rounds a straight-line distance as (distance * scale + shift), down or up.
HK_VECTORISED void straight_row(const double* x, const double* y, const double* z, int size,
                                int city, double scale, double shift, bool upwards, double* out) {
  const double cx = x[city], cy = y[city], cz = z[city];
  const double sign = upwards ? -1 : 1;
#pragma omp simd
  for (int j = 0; j < size; ++j) {
    const double dx = cx - x[j], dy = cy - y[j], dz = cz - z[j];
    out[j] = sign * std::floor(sign * (std::sqrt(dx * dx + dy * dy + dz * dz) * scale + shift));
  }
}

}  // namespace

Costs Costs::from_matrix(int cities, std::vector<double> matrix) {
  if (matrix.size() != static_cast<std::size_t>(cities) * cities) {
    throw std::invalid_argument("the cost matrix is not square");
  }
  Costs costs;
  costs.size_ = cities;
  costs.smallest_ = kInfinity;
  std::vector<double> nearest_costs;
  for (int i = 0; i < cities; ++i) {
    double* row = &matrix[static_cast<std::size_t>(i) * cities];
    row[i] = kInfinity;
    double nearest = kInfinity;
    for (int j = 0; j < cities; ++j) {
      if (row[j] == kInfinity) continue;
      if (!(std::abs(row[j]) <= kMaxCost) || static_cast<Cost>(row[j]) != row[j]) {
        throw std::invalid_argument("costs must be integers of at most 2^40");
      }
      costs.largest_ = std::max(costs.largest_, std::abs(row[j]));
      nearest = std::min(nearest, row[j]);
    }
    costs.smallest_ = std::min(costs.smallest_, nearest);
    nearest_costs.push_back(std::abs(nearest));
  }
  std::ranges::sort(nearest_costs);
  costs.typical_ = cities ? std::min(nearest_costs[cities / 2], costs.largest_) : 0;
  costs.smallest_ = std::min(costs.smallest_, costs.largest_);
  costs.matrix_ = std::move(matrix);
  return costs;
}

Costs Costs::from_points(std::vector<Point> points, Metric metric, double scale, bool hub) {
  Costs costs;
  costs.hub_ = hub;
  const int n = costs.size_ = count(points);
  costs.metric_ = metric;
  costs.scale_ = scale;
  for (const Point& point : points) {
    if (!std::isfinite(point[0] + point[1] + point[2])) {
      throw std::invalid_argument("coordinates must be finite");
    }
    costs.x_.push_back(point[0]);
    costs.y_.push_back(point[1]);
    costs.z_.push_back(point[2]);
  }
  if (n <= (is_spherical(metric) ? kMostCachedOnSphere : kMostCached)) {
    std::vector<double> matrix(static_cast<std::size_t>(n) * n);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < i; ++j) matrix[i * n + j] = matrix[j * n + i] = costs.compute(i, j);
    }
    return from_matrix(n, std::move(matrix));
  }
  const bool is_flat = std::ranges::count(costs.z_, costs.z_[0]) == n;
  const bool to_nearest = metric == Metric::kEuclidean && scale == 1;
  costs.is_rounded_line_ = is_flat && !hub && (to_nearest || metric == Metric::kTrueEuclidean);
  costs.shift_ = to_nearest ? 0.5 : 0;
  double extent = 0;
  for (const auto* axis : {&costs.x_, &costs.y_, &costs.z_}) {
    const auto [low, high] = std::ranges::minmax(*axis);
    extent += high - low;
  }
  costs.largest_ = std::ceil(extent * scale) + 1;
  if (is_spherical(metric)) {  // coordinates mislead across the date line, and at the poles
    double farthest = 0;
    for (int i = 0; i < n - 1; ++i) farthest = std::max(farthest, costs.compute(i, n - 1));
    costs.largest_ = 2 * farthest + 4;
  }
  costs.typical_ = costs.largest_ / std::sqrt(n) / 4;
  if (!(costs.largest_ <= kMaxCost)) throw std::invalid_argument("distances must be at most 2^40");
  return costs;
}

double Costs::compute(int i, int j) const {
  if (hub_ && (i == 0 || j == 0)) return 0;
  const double dx = std::abs(x_[i] - x_[j]), dy = std::abs(y_[i] - y_[j]);
  const double dz = std::abs(z_[i] - z_[j]);
  const double squared = dx * dx + dy * dy + dz * dz;
  switch (metric_) {
    case Metric::kEuclidean:
      return std::floor(std::sqrt(squared) + 0.5);
    case Metric::kCeiling:
      return std::ceil(std::sqrt(squared));
    case Metric::kManhattan:
      return std::floor(dx + dy + dz + 0.5);
    case Metric::kMaximum:
      return std::floor(std::max({dx, dy, dz}) + 0.5);
    case Metric::kPseudoEuclidean:
      return std::ceil(std::sqrt(squared / 10));
    case Metric::kTrueEuclidean:
      return std::floor(std::sqrt(squared) * scale_);
    case Metric::kGeographic: {
      const double along = std::cos(dy);
      const double cosine =
          ((1 + along) * std::cos(dx) - (1 - along) * std::cos(x_[i] + x_[j])) / 2;
      return std::floor(kTsplibRadius * std::acos(std::clamp(cosine, -1.0, 1.0)) + 1);
    }
    case Metric::kGeographicMetres: {
      const double south = std::min(x_[i], x_[j]), north = std::max(x_[i], x_[j]);
      const double sine = std::sin(dy / 2), cosine = std::cos(dy / 2);
      const double far = sine * sine, near = cosine * cosine, east = std::cos(north) * std::sin(dy);
      const double up = std::sin(south + north) * far - std::sin(south - north) * near;
      const double ahead = std::cos(south - north) * near - std::cos(south + north) * far;
      return std::floor(6378388.0 * std::atan2(std::sqrt(east * east + up * up), ahead) + 1);
    }
    case Metric::kGreatCircle: {
      const double north = std::sin(dx / 2), east = std::sin(dy / 2);
      const double middle = std::sin((x_[i] + x_[j]) / 2), west = std::cos(dy / 2);
      // Both haversines, of the arc and of its supplement: accurate for antipodes too.
      const double cosines = std::cos(x_[i]) * std::cos(x_[j]);
      const double near = north * north + cosines * (east * east);
      const double far = middle * middle + cosines * (west * west);
      return std::floor(2 * kMeanRadius * std::atan2(std::sqrt(near), std::sqrt(far)) * scale_);
    }
  }
  return kInfinity;
}

int Costs::effort() const { return !has_matrix() && is_spherical(metric_) ? 16 : 1; }

const double* Costs::row(int city, double* buffer) const {
  if (has_matrix()) return &matrix_[static_cast<std::size_t>(city) * size_];
  const bool straight = metric_ == Metric::kEuclidean || metric_ == Metric::kCeiling ||
                        metric_ == Metric::kTrueEuclidean;
  if (straight && !(hub_ && city == 0)) {
    straight_row(x_.data(), y_.data(), z_.data(), size_, city,
                 metric_ == Metric::kTrueEuclidean ? scale_ : 1,
                 metric_ == Metric::kEuclidean ? 0.5 : 0, metric_ == Metric::kCeiling, buffer);
    if (hub_) buffer[0] = 0;
  } else {
    for (int j = 0; j < size_; ++j) buffer[j] = compute(city, j);
  }
  return buffer;
}

std::vector<Point> Costs::embedding() const {
  std::vector<Point> points(size_);
  for (int i = 0; i < size_; ++i) {
    points[i] = {x_[i], y_[i], z_[i]};
    if (is_spherical(metric_)) {
      const double ring = std::cos(x_[i]);
      points[i] = {ring * std::cos(y_[i]), ring * std::sin(y_[i]), std::sin(x_[i])};
    }
  }
  return points;
}

double Costs::cost_at_least(double embedded_distance) const {
  double stretch = scale_;
  // An arc is no shorter than its chord.
  if (is_spherical(metric_)) stretch *= kMeanRadius * units_per_km(metric_);
  if (is_spherical(metric_)) embedded_distance -= 4e-15;  // the error in a point of the sphere
  if (metric_ == Metric::kMaximum) stretch /= std::sqrt(3.0);
  if (metric_ == Metric::kPseudoEuclidean) stretch /= std::sqrt(10.0);
  return std::max(0.0, std::floor(embedded_distance * stretch * (1 - 1e-9)) - 1);
}

}  // namespace hk

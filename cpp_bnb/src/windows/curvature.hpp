#pragma once

#include "support/aligned.hpp"
#include "windows/prices.hpp"

namespace hk::windows {

// The smoothed bound's curvature is the covariance of what its walks visit and cross. In a few
// directions it is huge, as when a walk can linger in a group of stops or skip it, and those would
// hold every step short. A sample of walks finds them: this is the matrix I + C / ridge, with C
// the sample's covariance. Its rank is low, so Woodbury's identity inverts it cheaply.
class Curvature {
 public:
  Curvature() = default;  // the identity
  // Of the stops' prices and the cuts', less those that are `held`.
  Curvature(const std::vector<Tour>& walks, const std::vector<ArcCut>& cuts,
            const std::vector<bool>& held);

  // Divides the vector by the matrix.
  void flatten(std::vector<double>& vector) const;

 private:
  void count_visits(const std::vector<Tour>& walks, const std::vector<ArcCut>& cuts);
  void factorise();
  float* row(int walk) { return rows_.data() + walk * prices_; }
  const float* row(int walk) const { return rows_.data() + walk * prices_; }

  int walks_ = 0, prices_ = 0;
  Floats rows_;          // X, so that C / ridge = X'X
  Square<double> root_;  // the Cholesky factor of I + XX'
};

}  // namespace hk::windows

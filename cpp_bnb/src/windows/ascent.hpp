#pragma once

#include "windows/curvature.hpp"
#include "windows/soft_walks.hpp"

namespace hk::windows {

// Climbs the smoothed bound by L-BFGS, with the cuts' prices kept from going negative.
//
// The walks leave out the dearest arcs, so they say nothing of prices far away. A spring
// therefore pulls the prices back: a gradient of 1 can move a price by `radius`.
class Ascent {
 public:
  // `prices` are those of the weighing. They follow the climb.
  Ascent(SoftWalks& walks, Prices& prices, double radius);

  // Takes up the cuts that were added since the last call, and leaves the walks at the best prices.
  // Returns the work.
  Work climb(int evaluations, Random& random, Control& control);

  // The smoothed bound at the start and at the present prices, less the first lightest walk's.
  double first_value() const { return first_value_; }
  double value() const { return value_; }

 private:
  using Vector = std::vector<double>;
  struct Secant {
    Vector step, bend;  // how the prices moved, and by how much the gradient fell
    double product;
  };

  double evaluate(const Vector& shift, Vector& gradient);
  Vector direction(const Vector& shift, const Vector& gradient) const;
  int sample_curvature(const Vector& shift, const Vector& gradient, Work work, Random& random);
  void learn_bend(const Vector& shift, const Vector& gradient, const Vector& tried,
                  const Vector& tried_gradient);
  bool is_held(int index, const Vector& shift, const Vector& gradient) const;

  SoftWalks& walks_;
  Prices& prices_;
  Vector start_;
  const double radius_;
  std::vector<Secant> secants_;
  Curvature curvature_;
  double first_value_ = kInfinity, value_ = 0;
};

}  // namespace hk::windows

#pragma once

#include "windows/bounding.hpp"

namespace hk::windows {

// The bound of a day as a function of its stops' prices alone, for training and judging a model.
//
// It is the lightest ng-tour, with the memory that the solver would have after the refinements of
// its opening. It uses no cuts and no known tour, and it is valid for any prices.
class NgTours {
 public:
  struct Value {
    double bound;  // in cost units; infinite if the day has no tour
    // Each stop's expected visits less one, over the walks that are nearly lightest. That is minus
    // the gradient of the smoothed bound.
    std::vector<double> excess;
  };

  // Throws if the day's graph would take more than a few hundred megabytes.
  explicit NgTours(const Day& day);

  // Nothing if its rules show that the day has no tour.
  const std::optional<TightDay>& tight() const { return tight_; }
  Value evaluate(std::span<const double> prices) const;
  // The prices after a long climb. The day must have a finite bound.
  std::vector<double> best_prices() const;

 private:
  std::optional<TightDay> tight_;
  StateGraph graph_;
};

}  // namespace hk::windows

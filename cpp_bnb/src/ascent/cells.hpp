#pragma once

#include "state/rule_weights.hpp"
#include "support/aligned.hpp"
#include "support/types.hpp"

namespace hk {

// A tiny recurrent cell for each variable of an ascent, which turns its slopes into steps.
//
// The length of a variable's steps starts from its features. The cell then keeps a fast and a slow
// mean of the slopes, and a gain that rises while they agree and falls while they swing. So a
// variable with far to go speeds up, and one that sits on its ridge stops shaking the others.
class Cells {
 public:
  using Features = std::array<float, CellWeights::kFeatures>;

  Cells(const CellWeights& weights, int size);
  // Before the first step. The features correct 2^log_length, which is in typical edges.
  void describe(int variable, float log_length, const Features& features);
  // `progress` runs from 0 to 1 over the ascent. The steps are in typical edges.
  void step(float progress, const double* slopes, double* steps);

  struct State {
    Floats log_length, gain, fast, slow, energy, last_step;
  };

 private:
  CellWeights weights_;
  State state_;
};

}  // namespace hk

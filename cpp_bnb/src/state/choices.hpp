#pragma once

#include <array>
#include <cmath>

namespace hk {

// What the search must choose before it can know how well the choice turns out.
enum class Choice {
  kCut,     // outcome: the cut's multiplier after the next ascents, and that times its violation
  kBranch,  // outcome: the rise of the bound without the edge, and with it
  kStep,    // outcome: how far a city's multiplier moves in the next ascent, twice
};

inline constexpr int kChoices = 3, kChoiceFeatures = 20;
using Features = std::array<float, kChoiceFeatures>;
// Both numbers are softened logarithms of weights, measured in typical edges.
using Outcome = std::array<float, 2>;

inline float soft_log(double value) {
  return std::log(0.01f + static_cast<float>(value > 0 ? (value < 1e3 ? value : 1e3) : 0));
}

// The inverse of soft_log. Any input, NaN included, gives a finite number above zero.
inline double soft_exp(float value) { return std::exp(value > -5 ? (value < 7 ? value : 7) : -5); }

}  // namespace hk

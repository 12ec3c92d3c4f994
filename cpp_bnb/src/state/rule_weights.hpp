#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <stdexcept>

namespace hk {

// What a Cells has learned. ascent/cells.cpp shows how each weight is used. All zero gives plain
// steps with momentum, and a change of 0.1 in any one makes about as much difference.
struct CellWeights {
  static constexpr int kFeatures = 8;
  std::array<float, kFeatures> size;    // from a variable's features to the length of its steps
  std::array<float, 3> memory;          // how fast each running mean forgets
  std::array<float, 7> growth;          // from the slopes to the change in a variable's gain
  std::array<float, 2> damping;         // from their running means to the length of one step
  std::array<float, 3> schedule;        // from the ascent's progress to the length of all steps
  std::array<float, 4> mix, mix_trend;  // of the slopes and the last step, in a new step
};

// The learned ascent. A model file holds these numbers as one vector, in this order.
struct RuleWeights {
  static constexpr int kSize = 2 * sizeof(CellWeights) / sizeof(float) + 1;
  static RuleWeights from(std::span<const float> weights) {
    if (weights.size() != kSize) throw std::invalid_argument("the rule has the wrong size");
    std::array<float, kSize> all;
    std::copy(weights.begin(), weights.end(), all.begin());
    return std::bit_cast<RuleWeights>(all);
  }

  CellWeights city, cluster;
  float recency;  // of the points in the mean with which the ascent ends
};

}  // namespace hk

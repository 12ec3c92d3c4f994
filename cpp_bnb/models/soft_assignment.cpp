#include "soft_assignment.hpp"

#include <cmath>

#include "support/rough_math.hpp"

namespace hk {
namespace {

constexpr double kAssignmentTemperature = 0.3;  // in typical costs
constexpr int kScalings = 16;
// These keep every product within the normal floats.
constexpr float kLeastExponent = -36, kLeastFactor = 1e-8f, kMostFactor = 1e8f;
constexpr int kPadding = 8;

float rescaled(float factor, float flow) {
  return clamped(factor / std::sqrt(std::max(flow, 0.01f)), kLeastFactor, kMostFactor);
}

// All stops move at once and by half a step, so that their order does not matter.
HK_VECTORISED void scale_odds(const Table& kernel, const Table& reverse, std::vector<float>& out,
                              std::vector<float>& in, std::vector<float>& leaving,
                              std::vector<float>& entering) {
  for (int scaling = 0; scaling < kScalings; ++scaling) {
    std::ranges::fill(leaving, 0.0f);
    std::ranges::fill(entering, 0.0f);
    for (int i = 0; i < kernel.rows; ++i) {
      const float *from_i = kernel[i], *to_i = reverse[i];
      const float out_of_i = out[i], into_i = in[i];
#pragma omp simd
      for (int j = 0; j < kernel.columns; ++j) {
        const float there = out_of_i * from_i[j] * in[j], back = out[j] * to_i[j] * into_i;
        const float share = 1 / (1 + there + back);
        entering[j] += there * share;
        leaving[j] += back * share;
      }
    }
    for (int j = 0; j < kernel.columns; ++j) {
      out[j] = rescaled(out[j], leaving[j]);
      in[j] = rescaled(in[j], entering[j]);
    }
  }
}

}  // namespace

float position_overlap(const windows::TightDay& tight, int from, int to) {
  const int first = std::max(tight.first_position[from] + 1, tight.first_position[to]);
  const int last = std::min(tight.last_position(from) + 1, tight.last_position(to));
  const int ranges = count(tight.urgent[from]) + count(tight.urgent[to]) + 2;
  return static_cast<float>(2 * std::max(last - first + 1, 1)) / static_cast<float>(ranges);
}

SoftAssignment::SoftAssignment(const windows::TightDay& tight)
    : tight_(tight),
      kernel_(tight.size(), (tight.size() + kPadding - 1) / kPadding * kPadding),
      out_factor_(kernel_.columns, 1),
      in_factor_(kernel_.columns, 1) {
  reduce_by_cheapest_arcs();
  const double temperature = kAssignmentTemperature * tight.typical_cost;
  Table reverse(kernel_.rows, kernel_.columns);
  for (int i = 0; i < tight.size(); ++i) {
    for (const int j : tight.successors[i]) {
      const auto exponent = static_cast<float>(-reduced_cost(i, j) / temperature);
      const float odds = std::exp(std::max(exponent, kLeastExponent));
      kernel_[i][j] = reverse[j][i] = odds * position_overlap(tight, i, j);
    }
  }
  std::vector<float> leaving(kernel_.columns), entering(kernel_.columns);
  scale_odds(kernel_, reverse, out_factor_, in_factor_, leaving, entering);
  for (int i = 0; i < tight.size(); ++i) {
    out_dual_[i] += temperature * std::log(out_factor_[i]);
    in_dual_[i] += temperature * std::log(in_factor_[i]);
  }
}

void SoftAssignment::reduce_by_cheapest_arcs() {
  const int size = tight_.size();
  out_dual_.assign(size, 0);
  in_dual_.assign(size, kInfinity);
  for (int i = 0; i < size; ++i) {
    for (const int j : tight_.successors[i]) {
      in_dual_[j] = std::min(in_dual_[j], static_cast<double>(tight_.day.cost[i][j]));
    }
  }
  std::ranges::replace(in_dual_, kInfinity, 0.0);
  for (int i = 0; i < size; ++i) {
    double least = tight_.successors[i].empty() ? 0 : kInfinity;
    for (const int j : tight_.successors[i]) least = std::min(least, reduced_cost(i, j));
    out_dual_[i] = least;
    floor_ += price(i);
  }
}

}  // namespace hk

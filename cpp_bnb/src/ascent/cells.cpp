#include "ascent/cells.hpp"

#include <cmath>

#include "support/rough_math.hpp"

namespace hk {
namespace {

// The weights as they apply at one step.
struct CellGains {
  std::array<float, 3> share;
  std::array<float, 7> growth;
  std::array<float, 2> damping;
  std::array<float, 4> mix;
  float log_length;
};

// The numbers here only set each weight's zero and its scale. Models depend on them.
CellGains gains_at(const CellWeights& weights, float progress) {
  constexpr std::array kOdds = {2.3f, 0.18f, 0.6f};
  constexpr std::array kGrowthScales = {0.08f, 0.6f, 0.4f, 0.8f, 0.4f, 0.2f, 0.15f};
  constexpr std::array kMixScales = {1.0f, 1.5f, 3.0f, 0.8f};
  const float time = 2 * progress - 1;
  CellGains gains;
  for (int k = 0; k < count(kOdds); ++k) {
    const float odds = kOdds[k] * rough_exp2(clamped(3 * weights.memory[k], -10, 10));
    gains.share[k] = odds / (1 + odds);
  }
  for (int k = 0; k < count(kGrowthScales); ++k)
    gains.growth[k] = kGrowthScales[k] * weights.growth[k];
  gains.growth.back() -= 0.1f;  // a gain fades
  gains.damping = {weights.damping[0], 3 * weights.damping[1]};
  for (int k = 0; k < count(kMixScales); ++k)
    gains.mix[k] = kMixScales[k] * (weights.mix[k] + time * weights.mix_trend[k]);
  gains.mix[1] += 1;
  gains.mix[3] = clamped(gains.mix[3], -0.9f, 0.95f);
  const std::array chebyshev = {time, 2 * time * time - 1, (4 * time * time - 3) * time};
  gains.log_length = -5 - 1.5f * time;
  for (int k = 0; k < count(chebyshev); ++k)
    gains.log_length += 1.5f * weights.schedule[k] * chebyshev[k];
  return gains;
}

// Also ends a NaN, and spares the processor denormals.
inline float zero_if_tiny(float value) { return std::abs(value) > 1e-9f ? value : 0; }

HK_VECTORISED void step_cells(const CellGains w, const double* __restrict slopes,
                              Cells::State& state, double* __restrict steps) {
  const float* log_lengths = state.log_length.data();
  float *gains = state.gain.data(), *fasts = state.fast.data(), *slows = state.slow.data();
  float *energies = state.energy.data(), *last_steps = state.last_step.data();
  const int size = count(state.gain);
#pragma omp simd
  for (int i = 0; i < size; ++i) {
    const float slope = clamped(static_cast<float>(slopes[i]), -4, 4);
    const float agreement = clamped(slope * fasts[i], -1, 1);
    const float trend = clamped(slope * slows[i], -1, 1);
    const float fast = fasts[i] + w.share[0] * (slope - fasts[i]);
    const float slow = slows[i] + w.share[1] * (slope - slows[i]);
    const float energy = energies[i] + w.share[2] * (slope * slope - energies[i]);
    const float drift = clamped(std::abs(slow), 0, 1);

    float gain = gains[i] + w.growth[0] + w.growth[6] * gains[i];
    gain += w.growth[1] * agreement + w.growth[2] * std::abs(agreement) + w.growth[3] * trend;
    gain += w.growth[4] * drift + w.growth[5] * clamped(std::abs(slope), 0, 1);
    gains[i] = clamped(gain, -8, 16);

    const float damping = w.damping[0] * rough_log2(1 + energy) + w.damping[1] * drift;
    const float log_length = log_lengths[i] + w.log_length + gains[i] + damping;
    const float heading = w.mix[0] * slope + w.mix[1] * fast + w.mix[2] * slow;
    const float step = rough_exp2(clamped(log_length, -25, 40)) * heading;
    steps[i] = last_steps[i] = zero_if_tiny(step + w.mix[3] * last_steps[i]);
    fasts[i] = zero_if_tiny(fast), slows[i] = zero_if_tiny(slow);
    energies[i] = zero_if_tiny(energy);
  }
}

}  // namespace

Cells::Cells(const CellWeights& weights, int size) : weights_(weights) {
  const Floats zeros(size);
  state_ = {zeros, zeros, zeros, zeros, zeros, zeros};
}

void Cells::describe(int variable, float log_length, const Features& features) {
  for (int k = 0; k < count(features); ++k) log_length += weights_.size[k] * features[k];
  state_.log_length[variable] = log_length;
}

void Cells::step(float progress, const double* slopes, double* steps) {
  step_cells(gains_at(weights_, progress), slopes, state_, steps);
}

}  // namespace hk

#include "policy.hpp"

#include <algorithm>

namespace hk {
namespace {

constexpr int kPolicyWidth = Policy::kWidth;

Policy::Perceptron read_perceptron(const Parameters& parameters, const std::string& name) {
  Policy::Perceptron own;
  const Table& hidden = parameter(parameters, name + ".0.weight", kPolicyWidth, kChoiceFeatures);
  for (int unit = 0; unit < kPolicyWidth; ++unit) {
    for (int i = 0; i < kChoiceFeatures; ++i) own.hidden[i][unit] = hidden[unit][i];
  }
  const Table& output = parameter(parameters, name + ".2.weight", 2, kPolicyWidth);
  for (const int i : {0, 1}) std::copy_n(output[i], kPolicyWidth, own.output[i].begin());
  std::ranges::copy(parameter(parameters, name + ".0.bias", 1, kPolicyWidth).values,
                    own.hidden_bias.begin());
  std::ranges::copy(parameter(parameters, name + ".2.bias", 1, 2).values, own.output_bias.begin());
  return own;
}

// The sums run in a fixed order, so that every processor makes the same choices.
HK_VECTORISED Outcome run_perceptron(const Policy::Perceptron& own, const Features& features) {
  Policy::Perceptron::Row state = own.hidden_bias;
  for (int i = 0; i < kChoiceFeatures; ++i) {
#pragma omp simd
    for (int unit = 0; unit < kPolicyWidth; ++unit)
      state[unit] += features[i] * own.hidden[i][unit];
  }
  Outcome outcome = own.output_bias;
  for (int unit = 0; unit < kPolicyWidth; ++unit) {
    for (const int i : {0, 1}) outcome[i] += std::max(state[unit], 0.0f) * own.output[i][unit];
  }
  return outcome;
}

}  // namespace

Policy::Policy(const Parameters& parameters)
    : perceptrons_{read_perceptron(parameters, "cut"), read_perceptron(parameters, "branch"),
                   read_perceptron(parameters, "step")} {}

Outcome Policy::predict(Choice choice, const Features& features) const {
  return run_perceptron(perceptrons_[static_cast<int>(choice)], features);
}

}  // namespace hk

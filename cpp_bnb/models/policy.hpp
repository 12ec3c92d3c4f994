#pragma once

#include "layers.hpp"
#include "state/choices.hpp"

namespace hk {

// A perceptron for each kind of choice, which predicts its outcome. hkdist/learning/policy.py is
// its PyTorch twin. Safe to call from several threads.
class Policy {
 public:
  static constexpr int kWidth = 32;

  explicit Policy(const Parameters& parameters);
  Outcome predict(Choice choice, const Features& features) const;

  struct Perceptron {
    using Row = std::array<float, kWidth>;
    std::array<Row, kChoiceFeatures> hidden;
    Row hidden_bias;
    std::array<Row, 2> output;
    Outcome output_bias;
  };

 private:
  std::array<Perceptron, kChoices> perceptrons_;
};

}  // namespace hk

#include "ascent_model.hpp"

#include <cstring>
#include <stdexcept>

namespace hk {
namespace {

// Each city's sum of its edges' states, in which those with flow count most.
HK_VECTORISED Table sum_by_city(const EdgeFeatures& features, const Table& state) {
  Table sums(features.cities, state.columns);
  for (int e = 0; e < state.rows; ++e) {
    const float share = 0.1f + 0.8f * features.values[e * EdgeFeatures::kColumns];
    const float* own = state[e];
    for (float* sum : {sums[features.edges[e].u], sums[features.edges[e].v]}) {
#pragma omp simd
      for (int c = 0; c < state.columns; ++c) sum[c] += share * own[c];
    }
  }
  return sums;
}

HK_VECTORISED void add_from_ends(const EdgeFeatures& features, const Table& cities,
                                 const Table& edges, Table& state) {
  for (int e = 0; e < state.rows; ++e) {
    const float *first = cities[features.edges[e].u], *second = cities[features.edges[e].v];
    const float* own = edges[e];
    float* target = state[e];
#pragma omp simd
    for (int c = 0; c < state.columns; ++c) {
      const float sum = own[c] + first[c] + second[c];
      target[c] += sum > 0 ? sum : 0;
    }
  }
}

}  // namespace

RuleWeights AscentModel::read_rule(std::span<const float> weights) {
  if (count(weights) != kRuleWeights) throw std::invalid_argument("the rule has the wrong size");
  RuleWeights rule;
  std::memcpy(&rule, weights.data(), sizeof rule);
  return rule;
}

AscentModel::AscentModel(const Parameters& parameters)
    : rule_(read_rule(parameter(parameters, "rule", 1, kRuleWeights).values)),
      embed_(parameters, "embed", EdgeFeatures::kColumns),
      score_(parameters, "score", embed_.outputs(), 1) {
  const int width = embed_.outputs();
  for (std::string name = "layers.0"; parameters.contains(name + ".own.weight");
       name = "layers." + std::to_string(layers_.size())) {
    layers_.push_back({Linear(parameters, name + ".gather", width, width),
                       Linear(parameters, name + ".scatter", width, width),
                       Linear(parameters, name + ".own", width, width)});
  }
}

std::vector<float> AscentModel::rank(const EdgeFeatures& features, Control& control) const {
  Table state(count(features.edges), EdgeFeatures::kColumns);
  state.values = features.values;
  state = relu(embed_(state));
  for (const Layer& layer : layers_) {
    if (control.stopped()) return {};
    const Table cities = layer.scatter(relu(layer.gather(sum_by_city(features, state))));
    add_from_ends(features, cities, layer.own(state), state);
  }
  return score_(state).values;
}

}  // namespace hk

#pragma once

#include "trees/pricing.hpp"

namespace hk {

// The state of the relaxation around each city, for the features of a choice. Weights are
// measured in typical edges.
struct CityFeatures {
  struct City {
    float room = 3;   // the least marginal cost of an edge without flow
    float reach = 0;  // the mean length of the edges with flow
    float doubt = 0;  // the sum of flow * (1 - flow)
    float load = 0;   // the multipliers of the cuts that have the city in a domino
  };
  // `pricing` has found the node's marginal costs.
  void measure(const Node& node, std::span<const float> flow, const Pricing& pricing,
               Weight cheapest, double edge_scale);

  std::vector<City> cities;
};

}  // namespace hk

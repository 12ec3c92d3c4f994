#pragma once

#include "support/types.hpp"

namespace hk {

// The root's promising edges after its first ascent, as a model that ranks them sees them.
struct EdgeFeatures {
  static constexpr int kColumns = 10;

  int cities = 0;
  std::vector<Edge> edges;
  std::vector<float> values;  // kColumns for each edge, the flow first
};

}  // namespace hk

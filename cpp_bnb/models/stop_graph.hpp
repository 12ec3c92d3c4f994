#pragma once

#include "layers.hpp"
#include "windows/tightening.hpp"

namespace hk {

// What a network sees of a day: each stop with links to its likeliest successors and predecessors.
// Costs are measured in typical costs and times in mean legs, so no feature depends on the units.
struct StopGraph {
  static constexpr int kLinks = 8, kStopFeatures = 14, kLinkFeatures = 13;

  // Row stop * kLinks + k describes that stop's link k.
  struct Side {
    std::vector<int> peers;
    // A link fades out as its odds near those of the first arc left out, so ties decide nothing.
    // A stop with too few arcs has links to itself, of strength zero.
    std::vector<float> strengths;
    Table features;
  };

  explicit StopGraph(const windows::TightDay& tight);

  Table stop_features;
  Side successors, predecessors;
  std::vector<int> first_position, last_position;
  // What the soft assignment adds to the solver's first prices, in typical costs.
  std::vector<float> start;
  std::vector<double> first_prices;
  double floor;  // no tour costs less
};

}  // namespace hk

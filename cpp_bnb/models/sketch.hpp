#pragma once

#include "control.hpp"
#include "dense_graph.hpp"
#include "layers.hpp"

namespace hk {

// A sparse description of a graph, free of scale, offset and rotation. Its units are the cities,
// then the well-separated clusters of the single-linkage hierarchy. Each unit is linked to its
// nearest peers and to the cluster above it, and measures lengths in its own reach.
struct Sketch {
  static constexpr int kLinks = 8, kUnitFeatures = 18, kLinkFeatures = 12;

  // `tree` is the 1-tree at multipliers zero. Once `control` is stopped, the sketch is unusable.
  Sketch(const DenseGraph& graph, const OneTree& tree, Control& control);
  int units() const { return count(parent); }

  double scale = 0;            // a mean tree edge, above the cheapest edge
  Table unit_features;         // units x kUnitFeatures
  Table link_features;         // (units * kLinks) x kLinkFeatures
  std::vector<int> peers;      // units * kLinks; a unit stands in for the peers it lacks
  std::vector<int> parent;     // a later unit, or -1
  std::vector<float> share;    // of the parent's cities
  std::vector<double> stride;  // the cost that an output of 1 adds to each of the unit's cities
  std::vector<float> start;    // the output that a soft 2-matching suggests; 0 for a cluster
};

}  // namespace hk

#pragma once

#include "layers.hpp"
#include "support/control.hpp"
#include "trees/model_graph.hpp"

namespace hk {

// The input of the hierarchical network: a sparse description of a graph that is free of scale,
// offset and rotation.
//
// Good multipliers have two parts. A city's own depends on its few nearest neighbours. But a group
// of cities that lies far from the rest must also move as a whole, and no message between
// neighbours can tell by how much. So the sketch has a unit for each city, and one for each
// well-separated cluster: a group that the spanning tree joins up long before it joins it to
// others.
//
// Each unit is linked to its nearest peers and to the cluster around it. It measures lengths in
// its own reach, which is about the distance to those peers, so a tight cluster and a loose one
// look alike. The network gives one output for each unit, and a city's multiplier adds up the
// outputs of all the units that hold it.
struct Sketch {
  static constexpr int kLinks = 8, kUnitFeatures = 18, kLinkFeatures = 12;

  // `tree` is the 1-tree at multipliers zero. Once `control` is stopped, the sketch is unusable.
  Sketch(const ModelGraph& graph, const OneTree& tree, Control& control);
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

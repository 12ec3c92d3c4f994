#pragma once

#include "state/node.hpp"

namespace hk {

// A node as plain values, for another process with the same problem to go on from.
struct Parcel {
  Parcel() = default;
  Parcel(const Node& node, double edge_scale);
  Node unpack(const Problem& problem) const;

  std::vector<Edge> edges;  // the live ones
  std::vector<EdgeState> state;
  std::vector<float> flow;
  std::vector<double> theta;
  std::vector<PricedInequality> cuts;
  std::vector<Decision> decisions;
  Method method = Method::kTrees;
  Weight bound = kNoWeight;
  double estimate = 0, pace = 1, edge_scale = 1;
};

}  // namespace hk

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
  std::vector<double> theta, prices;
  std::vector<Inequality> cuts;
  std::vector<Decision> decisions;
  Weight bound = kNoWeight;
  double estimate = 0, pace = 1, edge_scale = 1;
};

}  // namespace hk

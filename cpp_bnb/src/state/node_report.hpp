#pragma once

#include "state/node.hpp"

namespace hk {

// A node once it is bounded, as a caller sees it: plain values, in cost units.
//
// An edge weighs its cost, plus the multipliers of its ends, less its charge. Then `tree_bound` is
// the weight of the least 1-tree, less twice the multipliers, plus `cut_constant`.
struct NodeReport {
  std::int64_t number, parent;  // in the order of the visits; the root's parent is -1
  std::vector<Decision> decisions;
  bool is_open;
  double bound, tree_bound, cut_constant, upper;
  std::vector<double> theta;

  // For each edge that is not forbidden.
  std::vector<Edge> edges;
  std::vector<std::uint8_t> mandatory, in_tree;
  std::vector<double> costs, charges, flow;
  std::vector<double>
      penalties;  // what taking it adds to tree_bound, or for a tree edge leaving it
};

// An edge on which a node could be split.
struct BranchOption {
  int edge;  // its place in the node's report
  std::array<double, 2>
      gains;   // that the pseudo-costs expect without it and with it, in cost units
  int trials;  // on which those rest
};

}  // namespace hk

#pragma once

#include "state/node.hpp"
#include "support/union_find.hpp"

namespace hk {

// A node's graph with its mandatory paths contracted, as SparseTree takes it.
struct Contraction {
  // Keeps the open edges up to state `loosest`. False if the mandatory edges admit no 1-tree.
  bool build(const Node& node, EdgeState loosest);

  int components = 0, spokes = 0;
  std::vector<int> edges;      // the graph's number of each link, then of each spoke
  std::vector<Edge> links;     // between components
  std::vector<int> mandatory;  // graph edges
  std::vector<int> lacking;    // per city: 2 - its mandatory edges

 private:
  UnionFind paths_;
  std::vector<int> component_, open_;
};

}  // namespace hk

#pragma once

#include "support/types.hpp"

namespace hk {

// An edge's weight and number in one integer, so that one comparison orders edges without ties.
using Key = std::int64_t;

// Minimum 1-trees of a sparse graph whose mandatory edges are contracted, by Boruvka's algorithm:
// it needs no sort and next to no branches, and allocates nothing once it has seen the graph.
class SparseTree {
 public:
  // `links` join components, numbered from 0. The special city's `spokes` edges are numbered
  // after them, and `wanted` of those are taken.
  void reset(int components, const std::vector<Edge>& links, int spokes, int wanted, int id_bits);

  // The edges of a 1-tree, whatever the weights.
  int size() const { return components_ - 1 + wanted_; }
  // keys[e] is (weight << id_bits) + e. Writes size() edges, spokes last, and may write one more
  // entry. False if there is no 1-tree.
  bool solve(const Key* keys, int* tree);

 private:
  struct Arc {
    Key key;
    int a, b;
  };
  int merge(int components, int*& tree);

  int components_ = 0, spokes_ = 0, wanted_ = 0;
  Key id_mask_ = 0;
  std::vector<Edge> links_;
  std::vector<Arc> arcs_;
  std::vector<Key> cheapest_;
  std::vector<int> ends_, parent_, label_;  // ends_[e]: its two components, exclusive-ored
};

}  // namespace hk

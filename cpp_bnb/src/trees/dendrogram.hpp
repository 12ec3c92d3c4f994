#pragma once

#include <algorithm>
#include <bit>

#include "support/types.hpp"
#include "support/union_find.hpp"

namespace hk {

struct WeightedEdge {
  Weight weight;  // kNoWeight for a mandatory edge
  int u, v;
};

// The single-linkage hierarchy of a spanning tree. It orders the cities so that every cluster is
// a range, and the dearest edge on a tree path is the largest gap between the path's ends.
class Dendrogram {
 public:
  struct Cluster {
    int begin, end;  // in order()
    Weight formed, merged;
  };

  // `tree` spans all cities but the special one, and is reordered.
  void build(int cities, std::vector<WeightedEdge>& tree);

  const std::vector<int>& order() const { return order_; }
  const std::vector<Cluster>& clusters() const { return clusters_; }
  int position(int city) const { return position_[city]; }
  Weight gap_after(int position) const { return largest_[position]; }

  // Between two positions, with first < last.
  Weight largest_gap(int first, int last) const {
    const int level = static_cast<int>(std::bit_width(static_cast<unsigned>(last - first))) - 1;
    const Weight* row = &largest_[level * order_.size()];
    return std::max(row[first], row[last - (1 << level)]);
  }
  Weight bottleneck(int u, int v) const {
    return largest_gap(std::min(position_[u], position_[v]), std::max(position_[u], position_[v]));
  }

 private:
  struct Run {
    int first, last, size;
    Weight formed;
  };
  UnionFind sets_;
  std::vector<Run> runs_;
  std::vector<int> next_, order_, position_;
  std::vector<Weight> gap_, largest_;  // largest_: range maxima of 1, 2, 4, ... gaps
  std::vector<Cluster> clusters_;
};

}  // namespace hk

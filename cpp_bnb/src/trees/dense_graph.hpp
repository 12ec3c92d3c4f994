#pragma once

#include "trees/dense_tree.hpp"

namespace hk {

struct OneTree {
  double bound;  // infinite, with no edges, if there is no 1-tree
  std::vector<Edge> edges;
};

// Real-valued costs with constraints, for the training loss and for models. Nothing is proved
// from these floating-point bounds.
class DenseGraph {
 public:
  // Forbidden edges and the diagonal are infinite.
  DenseGraph(int cities, std::vector<double> costs, std::span<const Edge> mandatory);

  int size() const { return count(partners_); }
  const double* row(int city) const { return &costs_[static_cast<std::size_t>(city) * size()]; }
  bool is_mandatory(int u, int v) const { return partners_[u][0] == v || partners_[u][1] == v; }
  int mandatory_degree(int city) const {
    return (partners_[city][0] >= 0) + (partners_[city][1] >= 0);
  }
  OneTree one_tree(std::span<const double> theta) const;

 private:
  std::vector<double> costs_;
  std::vector<std::array<int, 2>> partners_;
  bool contradictory_ = false;
};

}  // namespace hk

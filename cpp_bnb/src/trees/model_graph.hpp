#pragma once

#include "trees/dense_tree.hpp"

namespace hk {

struct OneTree {
  double bound;  // infinite, with no edges, if there is no 1-tree
  std::vector<Edge> edges;
};

// Real-valued costs with constraints, for the training loss and for models. Nothing is proved
// from these floating-point bounds.
class ModelGraph {
 public:
  virtual ~ModelGraph() = default;

  int size() const { return count(partners_); }
  bool is_mandatory(int u, int v) const { return partners_[u][0] == v || partners_[u][1] == v; }
  int mandatory_degree(int city) const {
    return (partners_[city][0] >= 0) + (partners_[city][1] >= 0);
  }

  // The edges at one city, by rising number of the other end. Some costs may be infinite.
  struct Row {
    std::span<const int> cities;
    const double* costs;
  };
  virtual Row edges_at(int city) const = 0;
  virtual double cost(int u, int v) const = 0;  // infinite if there is no such edge
  virtual OneTree one_tree(std::span<const double> theta) const = 0;

 protected:
  explicit ModelGraph(int cities) : partners_(cities, {-1, -1}) {}
  void add_mandatory(int u, int v) {
    partners_[u][partners_[u][0] >= 0] = v;
    partners_[v][partners_[v][0] >= 0] = u;
  }

  std::vector<std::array<int, 2>> partners_;
};

}  // namespace hk

#pragma once

#include "trees/model_graph.hpp"

namespace hk {

// A ModelGraph on a matrix.
class DenseGraph final : public ModelGraph {
 public:
  // Forbidden edges and the diagonal are infinite.
  DenseGraph(int cities, std::vector<double> costs, std::span<const Edge> mandatory);

  const double* row(int city) const { return &costs_[static_cast<std::size_t>(city) * size()]; }
  Row edges_at(int city) const override { return {all_cities_, row(city)}; }
  double cost(int u, int v) const override { return row(u)[v]; }
  OneTree one_tree(std::span<const double> theta) const override;

 private:
  std::vector<double> costs_;
  std::vector<int> all_cities_;
  bool contradictory_ = false;
};

}  // namespace hk

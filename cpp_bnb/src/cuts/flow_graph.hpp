#pragma once

#include "problem/graph.hpp"

namespace hk {

// The edges that carry flow, as lists by city.
class FlowGraph {
 public:
  static constexpr float kFaint = 0.1f;  // a city does not follow a neighbour over less flow
  struct Arc {
    int city;
    float flow;
  };

  void build(const Graph& graph, std::span<const float> flow, float least_flow) {
    start_.assign(1, 0);
    arcs_.clear();
    for (int city = 0; city < graph.cities; ++city) {
      for (const auto [other, edge] : graph.at[city]) {
        if (flow[edge] >= least_flow) arcs_.push_back({other, flow[edge]});
      }
      start_.push_back(count(arcs_));
    }
  }

  std::span<const Arc> operator[](int city) const {
    return {arcs_.data() + start_[city], arcs_.data() + start_[city + 1]};
  }

 private:
  std::vector<int> start_;
  std::vector<Arc> arcs_;
};

}  // namespace hk

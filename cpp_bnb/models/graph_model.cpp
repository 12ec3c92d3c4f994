#include "graph_model.hpp"

namespace hk {

DenseGraph as_matrix(const Problem& problem, const Node* node) {
  const int n = problem.size();
  std::vector<double> costs(n * n, kInfinity), buffer(n);
  std::vector<Edge> mandatory;
  if (node) {
    for (int e = 0; e < node->graph->size(); ++e) {
      const auto [u, v] = node->graph->edges[e];
      if (node->state[e] == EdgeState::kMandatory) mandatory.push_back({u, v});
      if (node->state[e] != EdgeState::kForbidden)
        costs[u * n + v] = costs[v * n + u] = problem.cost(u, v);
    }
  } else {
    for (int u = 0; u < n; ++u) {
      std::copy_n(problem.row(u, buffer.data()), n, &costs[u * n]);
      costs[u * n + u] = kInfinity;
      for (const int v : problem.partners(u)) {
        if (v > u) mandatory.push_back({u, v});
      }
    }
  }
  return DenseGraph(n, std::move(costs), mandatory);
}

void decline(std::span<double> theta) {
  std::ranges::fill(theta, std::numeric_limits<double>::quiet_NaN());
}

}  // namespace hk

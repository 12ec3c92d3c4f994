#include "filtering/propagation.hpp"

#include <numeric>

namespace hk {

// Records a mandatory edge, joining two paths.
bool Propagation::link(int edge) {
  const auto [u, v] = node_->graph->edges[edge];
  if (++fixed_[u] > 2 || ++fixed_[v] > 2) return false;
  ++mandatory_;
  const int a = far_end_[u], b = far_end_[v];
  if (a == v) return complete();
  far_end_[a] = b;
  far_end_[b] = a;
  return true;
}

void Propagation::forbid(int edge) {
  node_->state[edge] = EdgeState::kForbidden;
  const auto [u, v] = node_->graph->edges[edge];
  --open_[u], --open_[v];
  pending_.insert(pending_.end(), {u, v});
}

bool Propagation::run(Node& node) {
  node_ = &node;
  const Graph& graph = *node.graph;
  const int n = graph.cities;
  mandatory_ = 0;
  fixed_.assign(n, 0);
  open_.assign(n, 0);
  far_end_.resize(n);
  std::iota(far_end_.begin(), far_end_.end(), 0);
  pending_ = far_end_;
  for (int e = 0; e < graph.size(); ++e) {
    const int open = is_open(node.state[e]);
    open_[graph.edges[e].u] += open;
    open_[graph.edges[e].v] += open;
    if (node.state[e] == EdgeState::kMandatory && !link(e)) return false;
  }

  while (!pending_.empty()) {
    const int city = pending_.back();
    pending_.pop_back();
    if (fixed_[city] + open_[city] < 2) return false;
    if (open_[city] == 0) continue;
    if (fixed_[city] == 1 && mandatory_ < n - 1) {
      const int closing = graph.find(city, far_end_[city]);
      if (closing >= 0 && is_open(node.state[closing])) {
        forbid(closing);
        continue;
      }
    }
    const bool full = fixed_[city] == 2;
    if (!full && fixed_[city] + open_[city] > 2) continue;
    for (const auto [other, edge] : graph.at[city]) {
      if (!is_open(node.state[edge])) continue;
      forbid(edge);
      if (full) continue;
      node.state[edge] = EdgeState::kMandatory;
      pending_.push_back(far_end_[city]);
      if (!link(edge)) return false;
    }
  }
  return true;
}

}  // namespace hk

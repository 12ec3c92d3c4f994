#include "state/node.hpp"

namespace hk {

int Node::live_edges() const {
  return count(state) - static_cast<int>(std::ranges::count(state, EdgeState::kForbidden));
}

std::size_t Node::bytes() const {
  std::size_t total = sizeof(Node) + state.size() + theta.size() * sizeof(double) +
                      cuts.size() * sizeof(PricedCut) + decisions.size() * sizeof(Decision);
  // What is shared with other nodes counts in equal parts.
  for (const PricedCut& priced : cuts) total += priced.cut->bytes() / priced.cut.use_count();
  return total + graph->size() * (sizeof(Edge) + sizeof(Weight) + 2 * sizeof(Incidence)) /
                     graph.use_count();
}

std::vector<int> Node::compact(const Problem& problem, Coefficients& scratch) {
  std::vector<int> kept;
  std::vector<Edge> edges;
  for (int e = 0; e < graph->size(); ++e) {
    if (state[e] == EdgeState::kForbidden) continue;
    state[kept.size()] = state[e];
    kept.push_back(e);
    edges.push_back(graph->edges[e]);
  }
  state.resize(kept.size());
  state.shrink_to_fit();
  graph = std::make_shared<Graph>(problem, std::move(edges));
  for (PricedCut& priced : cuts) {
    priced.cut = std::make_shared<Cut>(priced.cut->inequality, *graph, scratch);
  }
  return kept;
}

Node make_node(const Problem& problem, std::vector<Edge> edges, std::vector<double> theta) {
  Node node;
  for (const auto [u, v] : edges) {
    node.state.push_back(problem.is_mandatory(u, v) ? EdgeState::kMandatory : EdgeState::kFree);
  }
  node.graph = std::make_shared<Graph>(problem, std::move(edges));
  node.theta = std::move(theta);
  return node;
}

}  // namespace hk

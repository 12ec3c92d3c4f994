#include "state/node.hpp"

namespace hk {

int Node::live_edges() const {
  return count(state) - static_cast<int>(std::ranges::count(state, EdgeState::kForbidden));
}

std::vector<PricedInequality> Node::cuts_with_price() const {
  std::vector<PricedInequality> kept;
  for (const PricedCut& priced : cuts) {
    if (priced.price > 0) kept.push_back({priced.price, priced.cut->inequality});
  }
  return kept;
}

std::unordered_set<std::uint64_t> Node::fingerprints() const {
  std::unordered_set<std::uint64_t> all(2 * cuts.size());
  for (const PricedCut& priced : cuts) all.insert(priced.cut->fingerprint);
  return all;
}

std::size_t Node::bytes() const {
  std::size_t total = sizeof(Node) + state.size() + flow.size() * sizeof(float) +
                      theta.size() * sizeof(double) + cuts.size() * sizeof(PricedCut) +
                      decisions.size() * sizeof(Decision);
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
    if (method == Method::kPrimalDual) flow[kept.size()] = flow[e];
    kept.push_back(e);
    edges.push_back(graph->edges[e]);
  }
  state.resize(kept.size());
  if (method == Method::kPrimalDual) flow.resize(kept.size());
  state.shrink_to_fit();
  graph = std::make_shared<Graph>(problem, std::move(edges));
  for (PricedCut& priced : cuts) {
    priced.cut = std::make_shared<Cut>(priced.cut->inequality, *graph, scratch);
  }
  return kept;
}

Node make_node(const Problem& problem, std::vector<Edge> edges, std::vector<double> theta,
               std::span<const PricedInequality> cuts) {
  Node node;
  for (const auto [u, v] : edges) {
    node.state.push_back(problem.is_mandatory(u, v) ? EdgeState::kMandatory : EdgeState::kFree);
  }
  node.graph = std::make_shared<Graph>(problem, std::move(edges));
  node.theta = std::move(theta);
  Coefficients scratch(cuts.empty() ? 0 : problem.size());
  for (const auto& [price, inequality] : cuts)
    node.cuts.push_back({std::make_shared<Cut>(inequality, *node.graph, scratch), price});
  return node;
}

Node moved_onto(const Problem& problem, const Node& root, std::vector<Edge> edges) {
  Node node = make_node(problem, std::move(edges), root.theta, root.cuts_with_price());
  node.pace = root.pace;
  node.method = root.method;
  if (node.method == Method::kPrimalDual) node.flow.resize(node.graph->size());
  for (int old = 0; old < count(root.flow); ++old) {
    const auto [u, v] = root.graph->edges[old];
    const int edge = root.flow[old] > 0 ? node.graph->find(u, v) : -1;
    if (edge >= 0) node.flow[edge] = root.flow[old];
  }
  return node;
}

}  // namespace hk

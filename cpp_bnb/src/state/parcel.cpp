#include "state/parcel.hpp"

#include <stdexcept>

namespace hk {

Parcel::Parcel(const Node& node, double scale)
    : theta(node.theta),
      decisions(node.decisions),
      bound(node.bound),
      estimate(node.estimate),
      pace(node.pace),
      edge_scale(scale) {
  for (int e = 0; e < node.graph->size(); ++e) {
    if (node.state[e] == EdgeState::kForbidden) continue;
    edges.push_back(node.graph->edges[e]);
    state.push_back(node.state[e]);
    if (node.has_flow()) flow.push_back(node.flow[e]);
  }
  for (const PricedCut& priced : node.cuts) {
    if (!(priced.price > 0)) continue;
    cuts.push_back(*priced.cut->inequality);
    prices.push_back(priced.price);
  }
}

Node Parcel::unpack(const Problem& problem) const {
  if (count(theta) != problem.size()) throw std::invalid_argument("the node is of another problem");
  Node node = make_node(problem, edges, theta);
  node.state = state;
  node.flow = flow;
  node.decisions = decisions;
  node.bound = bound;
  node.estimate = estimate;
  node.pace = pace;
  Coefficients scratch(problem.size());
  for (int k = 0; k < count(cuts); ++k) {
    node.cuts.push_back(
        {std::make_shared<Cut>(std::make_shared<Inequality>(cuts[k]), *node.graph, scratch),
         prices[k]});
  }
  return node;
}

}  // namespace hk

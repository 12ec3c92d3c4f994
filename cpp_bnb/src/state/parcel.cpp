#include "state/parcel.hpp"

#include <stdexcept>

namespace hk {

Parcel::Parcel(const Node& node, double scale)
    : theta(node.theta),
      cuts(node.cuts_with_price()),
      decisions(node.decisions),
      method(node.method),
      bound(node.bound),
      estimate(node.estimate),
      pace(node.pace),
      edge_scale(scale) {
  for (int e = 0; e < node.graph->size(); ++e) {
    if (node.state[e] == EdgeState::kForbidden) continue;
    edges.push_back(node.graph->edges[e]);
    state.push_back(node.state[e]);
    if (method == Method::kPrimalDual) flow.push_back(node.flow[e]);
  }
}

Node Parcel::unpack(const Problem& problem) const {
  if (count(theta) != problem.size()) throw std::invalid_argument("the node is of another problem");
  Node node = make_node(problem, edges, theta, cuts);
  node.state = state;
  node.method = method;
  node.flow = flow;
  node.decisions = decisions;
  node.bound = bound;
  node.estimate = estimate;
  node.pace = pace;
  return node;
}

}  // namespace hk

#include "trees/contraction.hpp"

namespace hk {

bool Contraction::build(const Node& node, EdgeState loosest) {
  const Graph& graph = *node.graph;
  mandatory.resize(graph.size() + 1);
  open_.resize(graph.size() + 1);
  int fixed = 0, open = 0;
  for (int e = 0; e < graph.size(); ++e) {
    mandatory[fixed] = open_[open] = e;
    fixed += node.state[e] == EdgeState::kMandatory;
    open += node.state[e] <= loosest;
  }
  mandatory.resize(fixed);

  paths_.reset(graph.cities);
  lacking.assign(graph.cities, 2);
  for (const int e : mandatory) {
    const auto [u, v] = graph.edges[e];
    if (--lacking[u] < 0 || --lacking[v] < 0) return false;
    if (u != kSpecialCity && !paths_.join(u, v)) return false;
  }
  component_.resize(graph.cities);
  components = 0;
  for (int city = 1; city < graph.cities; ++city) {
    component_[city] = components;
    components += paths_.find(city) == city;
  }
  for (int city = 1; city < graph.cities; ++city) component_[city] = component_[paths_.find(city)];

  spokes = 0;
  while (spokes < open && graph.edges[open_[spokes]].u == kSpecialCity) ++spokes;
  edges.resize(open + 1);
  links.resize(open + 1);
  int linked = 0;
  for (int i = spokes; i < open; ++i) {
    const auto [u, v] = graph.edges[open_[i]];
    edges[linked] = open_[i];
    links[linked] = {component_[u], component_[v]};
    linked += component_[u] != component_[v];
  }
  links.resize(linked);
  edges.resize(linked);
  edges.insert(edges.end(), open_.begin(), open_.begin() + spokes);
  return true;
}

}  // namespace hk

#include "filtering/filtering.hpp"

#include "support/smallest.hpp"

namespace hk {

int forbid_dear_edges(Node& node, const Pricing& pricing, Weight threshold) {
  const Weight slack = threshold - pricing.bound();
  int fixed = 0;
  for (int e = 0; e < count(node.state); ++e) {
    const bool dear = is_open(node.state[e]) & !pricing.in_tree(e) & (pricing.penalty(e) > slack);
    node.state[e] = dear ? EdgeState::kForbidden : node.state[e];
    fixed += dear;
  }
  return fixed;
}

int force_irreplaceable_edges(Node& node, Pricing& pricing, Weight threshold) {
  pricing.find_replacement_costs(node);
  const Weight slack = threshold - pricing.bound();
  int fixed = 0;
  for (const int e : pricing.tree()) {
    if (!is_open(node.state[e]) || pricing.penalty(e) <= slack) continue;
    node.state[e] = EdgeState::kMandatory;
    ++fixed;
  }
  return fixed;
}

void choose_working_set(Node& node, const Pricing& pricing, std::span<const float> flow,
                        int per_city) {
  const Graph& graph = *node.graph;
  for (int e = 0; e < graph.size(); ++e) {
    const bool used = pricing.in_tree(e) | (flow[e] > 0.01f);
    const EdgeState open = used ? EdgeState::kFree : EdgeState::kParked;
    node.state[e] = is_open(node.state[e]) ? open : node.state[e];
  }
  for (int city = 0; city < graph.cities; ++city) {
    Smallest<Weight> cheapest(per_city);
    for (const auto [other, e] : graph.at[city]) {
      if (is_open(node.state[e]) & !pricing.in_tree(e)) cheapest.offer(pricing.penalty(e), e);
    }
    for (const auto& entry : cheapest) node.state[entry.item] = EdgeState::kFree;
  }
}

}  // namespace hk

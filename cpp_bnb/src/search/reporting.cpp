#include "search/reporting.hpp"

#include "trees/pricing.hpp"

namespace hk {

NodeReport report_on(const Context& context, const Node& node, std::span<const float> flow,
                     bool is_open) {
  const Graph& graph = *node.graph;
  const auto cost = [&](Weight weight) {
    return weight < kInfiniteWeight ? context.units.cost(static_cast<double>(weight)) : kInfinity;
  };
  Pricing pricing(context.units);
  const Weight tree_bound = pricing.evaluate(node);
  const bool has_tree = tree_bound < kInfiniteWeight;
  if (has_tree) {
    pricing.find_marginal_costs(node);
    pricing.find_replacement_costs(node);
  }

  ExactMultipliers exact;
  exact.load(node.theta, node.cuts, context.units);
  std::vector<Weight> charges(graph.size());
  Weight constant = 0;
  for (int k = 0; k < count(node.cuts); ++k) {
    const Cut& cut = *node.cuts[k].cut;
    constant += exact.prices[k] * cut.right_side;
    for (const auto [edge, coefficient] : cut.terms) charges[edge] += exact.prices[k] * coefficient;
  }

  NodeReport report;
  report.number = node.visit;
  report.parent = node.parent_visit;
  report.decisions = node.decisions;
  report.is_open = is_open;
  report.bound = cost(std::max(node.bound, tree_bound));
  report.tree_bound = cost(tree_bound);
  report.cut_constant = cost(constant);
  report.upper = context.incumbent.progress().upper;
  for (const Weight value : exact.theta) report.theta.push_back(cost(value));
  for (int e = 0; e < graph.size(); ++e) {
    if (node.state[e] == EdgeState::kForbidden) continue;
    const bool mandatory = node.state[e] == EdgeState::kMandatory;
    const bool in_tree = has_tree && pricing.in_tree(e);
    report.edges.push_back(graph.edges[e]);
    report.mandatory.push_back(mandatory);
    report.in_tree.push_back(in_tree);
    report.costs.push_back(cost(graph.weights[e]));
    report.charges.push_back(cost(charges[e]));
    report.flow.push_back(flow.empty() ? in_tree : std::clamp(flow[e], 0.0f, 1.0f));
    report.penalties.push_back(has_tree && !mandatory ? cost(pricing.penalty(e)) : kInfinity);
  }
  return report;
}

std::vector<int> places_in_report(const Node& node) {
  std::vector<int> places;
  int next = 0;
  for (const EdgeState state : node.state)
    places.push_back(state == EdgeState::kForbidden ? -1 : next++);
  return places;
}

}  // namespace hk

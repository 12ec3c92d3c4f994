#include "ascent/flow_start.hpp"

#include "ascent/node_program.hpp"
#include "support/smallest.hpp"

namespace hk {

void spell_out_subtours(const Context& context, const Dendrogram& hierarchy, Node& node) {
  const int n = node.graph->cities;
  const Weight top = hierarchy.largest_gap(0, n - 2);
  if (top == kNoWeight) return;  // all of the tree is mandatory
  for (double& theta : node.theta) theta -= static_cast<double>(top) / 2;

  std::vector<Dendrogram::Cluster> clusters = hierarchy.clusters();
  std::ranges::sort(clusters, {}, [](const auto& own) { return std::pair(own.begin, -own.end); });
  std::vector<Dendrogram::Cluster> around{{0, n, top, top}};  // those that were kept
  Coefficients scratch(n);
  for (const Dendrogram::Cluster& cluster : clusters) {
    while (around.back().end < cluster.end) around.pop_back();
    const auto moat = static_cast<double>(around.back().formed - cluster.formed);
    if (moat < context.options.tuning.least_moat * context.edge_scale ||
        cluster.end - cluster.begin < 3)
      continue;
    around.push_back(cluster);
    auto subtour = std::make_shared<Inequality>();
    subtour->handle.assign(hierarchy.order().begin() + cluster.begin,
                           hierarchy.order().begin() + cluster.end);
    for (const int city : subtour->handle) node.theta[city] += moat / 2;
    node.cuts.push_back({std::make_shared<Cut>(subtour, *node.graph, scratch), moat / 2});
  }

  // A 1-tree leaves the special city's multiplier open. This one makes just two edges attractive.
  std::vector<double> costs;
  find_reduced_costs(node, costs);
  Smallest<double> spokes(2);
  for (const auto [other, e] : node.graph->at[kSpecialCity]) {
    if (node.state[e] != EdgeState::kForbidden) spokes.offer(costs[e], e);
  }
  node.theta[kSpecialCity] -= spokes.cutoff();
}

}  // namespace hk

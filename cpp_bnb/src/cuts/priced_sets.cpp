#include "cuts/priced_sets.hpp"

namespace hk {

std::vector<std::span<const int>> priced_sets(const Node& node, double least_price,
                                              double most_cities) {
  std::vector<std::span<const int>> sets, disjoint;
  for (const PricedCut& priced : node.cuts) {
    const Inequality& own = *priced.cut->inequality;
    if (own.is_subtour() && priced.price > least_price && count(own.handle) <= most_cities)
      sets.push_back(own.handle);
  }
  std::ranges::stable_sort(sets, std::greater{}, [](const auto set) { return set.size(); });
  std::vector<char> is_taken(node.graph->cities);
  for (const std::span<const int> set : sets) {
    if (std::ranges::any_of(set, [&](int city) { return is_taken[city]; })) continue;
    for (const int city : set) is_taken[city] = true;
    disjoint.push_back(set);
  }
  return disjoint;
}

}  // namespace hk

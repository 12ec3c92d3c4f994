#include "search/edge_scale.hpp"

namespace hk {

// The mean tree edge, without the longest tenth, which may only link far-off clusters.
double edge_scale(const Problem& problem, std::span<const Edge> tree, const Candidates& nearest) {
  std::vector<double> costs;
  for (const auto [u, v] : tree) {
    if (!problem.is_mandatory(u, v)) costs.push_back(problem.cost(u, v));
  }
  if (costs.empty()) return 1;
  std::ranges::sort(costs);
  const double cheapest = costs.front();
  double total = 0, scale = 0;
  for (int i = 0; i < count(costs) && (total == 0 || i < 0.9 * count(costs)); ++i) {
    total += costs[i] - cheapest;
    scale = total / (i + 1);
  }
  // Where tree edges cost much the same, as those at a hub do, the next dearer ones give the scale.
  double spread = 0;
  std::vector<double> rises;
  for (int city = 0; city < problem.size(); ++city) {
    double rise = 0, first_rise = 0;
    for (const int other : nearest[city]) {
      rise = problem.cost(city, other) - cheapest;
      if (first_rise <= 0) first_rise = rise;
    }
    spread += rise / problem.size();
    if (first_rise > 0) rises.push_back(first_rise);
  }
  std::ranges::sort(rises);
  const double usual_rise = rises.empty() ? 0 : rises[rises.size() / 2];
  const double most = std::max(4 * scale + std::max(cheapest, 0.0) + 1, usual_rise / 2);
  scale = std::max({scale, std::min(0.2 * spread, most), 0.25});
  return scale * static_cast<double>(problem.units().one);
}

}  // namespace hk

#include "problem/roads.hpp"

namespace hk {

double road_ceiling(const Problem& problem, std::span<const Edge> tree) {
  const Costs& costs = problem.costs();
  const double third = (costs.largest() - costs.smallest()) / 3;
  const double ceiling = costs.smallest() + third;
  const auto is_road = [&](Edge edge) { return costs(edge.u, edge.v) < ceiling; };
  if (!costs.has_matrix() || !std::ranges::all_of(tree, is_road)) return kInfinity;
  int huge = 0;
  for (int city = problem.size() - 1; city > 0; --city) {
    for (int other = 0; other < city; ++other) {
      const double cost = costs(city, other);
      if (cost >= ceiling && cost < ceiling + third) return kInfinity;
      huge += cost >= ceiling && cost < kInfinity;
    }
  }
  return huge >= problem.size() ? ceiling : kInfinity;  // a few are just long roads
}

Candidates list_roads(const Problem& problem, double ceiling, std::span<const double> theta) {
  Candidates roads(problem.size());
  std::vector<double> buffer(problem.size());
  for (int city = 0; city < problem.size(); ++city) {
    const double* row = problem.row(city, buffer.data());
    for (int other = 0; other < problem.size(); ++other) {
      const double cost = theta.empty() ? row[other] : row[other] + theta[city] + theta[other];
      if (cost < ceiling && other != city && !problem.is_mandatory(city, other))
        roads[city].push_back(other);
    }
  }
  return roads;
}

bool keeps_to_roads(const Problem& problem, const Tour& tour, double ceiling) {
  for (int i = 0; i < count(tour); ++i) {
    if (problem.cost(tour[i], tour[(i + 1) % count(tour)]) >= ceiling) return false;
  }
  return !tour.empty();
}

}  // namespace hk

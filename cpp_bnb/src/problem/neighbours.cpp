#include "problem/neighbours.hpp"

#include <cmath>
#include <numeric>

#include "support/smallest.hpp"

namespace hk {

bool too_late_for(int city, const Problem& problem, Control& control) {
  const Costs& costs = problem.costs();
  const int n = costs.size();
  const bool is_quick = n * costs.effort() <= 20'000;
  const int unhurried = costs.has_matrix() ? 5'000'000 / n : is_quick ? n : 2'000;
  return city >= unhurried && city % 64 == 0 && control.stopped();
}

void sort_along_curve(const Costs& costs, std::vector<int>& cities) {
  if (costs.has_matrix() || cities.empty()) return;
  cities = KdTree(costs.embedding(), cities).along_curve();
}

Neighbourhood find_neighbours(const Problem& problem, int per_city, Control& control) {
  std::vector<int> cities(problem.size());
  std::iota(cities.begin(), cities.end(), 0);
  return find_neighbours_among(problem, cities, per_city, control);
}

Neighbourhood find_neighbours_among(const Problem& problem, std::span<const int> cities,
                                    int per_city, Control& control) {
  const Costs& costs = problem.costs();
  const int n = count(cities);
  Neighbourhood found{Candidates(problem.size()), 0, {}};
  std::optional<KdTree>& tree = found.tree;
  if (!costs.has_matrix()) tree.emplace(costs.embedding(), cities);
  std::vector<double> buffer(problem.size());
  const auto least = static_cast<Cost>(costs.smallest());
  Cost doubled = 2 * least * n;
  for (int i = 0; i < n && !too_late_for(i, problem, control); ++i) {
    const int city = tree ? tree->sites(1)[i].city : cities[i];
    Smallest<double> nearest(per_city);
    if (tree) {
      const KdTree::Site& from = tree->sites(1)[i];
      tree->search(
          from, [&](int, double squared) { return squared >= nearest.cutoff(); },
          [&](const KdTree::Site& site) {
            nearest.offer(squared_distance(from.point, site.point), site.city);
          });
    } else {
      const double* row = problem.row(city, buffer.data());
      for (int j = i + 1; j < n; ++j) nearest.offer(row[cities[j]], cities[j]);
      for (int j = i - 1; j >= 0; --j) nearest.offer(row[cities[j]], cities[j]);
    }
    found.nearest[city].reserve(per_city);
    int rank = 0;
    for (const auto [value, other] : nearest) {
      if (problem.cost(city, other) < kInfinity) found.nearest[city].push_back(other);
      if (rank++ >= 2) continue;
      const double cost = tree ? costs.cost_at_least(std::sqrt(value)) : value;
      doubled += static_cast<Cost>(cost) - least;
    }
  }
  found.bound = costs.has_hub() ? 0 : doubled >> 1;  // the tree does not know the hub's costs
  return found;
}

}  // namespace hk

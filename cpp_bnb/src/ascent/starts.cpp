#include "ascent/starts.hpp"

#include <numeric>

#include "problem/graph.hpp"

namespace hk {

std::vector<double> radial_start(const Problem& problem) {
  std::vector<double> theta(problem.size());
  // The hub of an open path is no place to measure from, but the path's fixed end is.
  const int centre = std::max(problem.partners(kSpecialCity)[0], kSpecialCity);
  for (int city = 1; city < problem.size(); ++city) {
    const double cost = city == centre ? 0 : problem.costs()(centre, city);
    if (cost == kInfinity) return {};
    theta[city] = -cost * static_cast<double>(problem.units().one);
  }
  return theta;
}

std::vector<double> chequered_start(const Problem& problem, std::span<const Edge> tree,
                                    const Candidates& nearest) {
  std::vector<Edge> edges(tree.begin(), tree.end());
  normalise(edges);
  std::vector<double> sides = two_sides(Graph(problem, edges));
  const double surplus = std::accumulate(sides.begin(), sides.end(), 0.0);
  if (surplus == 0) return {};
  double across = -kInfinity, within = kInfinity;
  for (const auto [u, v] : edges) across = std::max(across, problem.cost(u, v));
  for (int city = 0; city < problem.size(); ++city) {
    for (const int other : nearest[city]) {
      if (sides[city] * surplus > 0 && sides[other] == sides[city])
        within = std::min(within, problem.cost(city, other));
    }
  }
  if (within <= across || within == kInfinity) return {};
  const double charge = (within - across) / 2 * static_cast<double>(problem.units().one);
  for (double& side : sides) side *= surplus > 0 ? -charge : charge;
  return sides;
}

}  // namespace hk

#include "ascent/starts.hpp"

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

bool has_few_triangles(const Problem& problem, const Candidates& nearest) {
  constexpr double kFar = 1.25;         // a square's diagonal is far, even if it is a little bent
  constexpr double kLeastShare = 0.93;  // it is 0.4 for cities at random, and 0.85 on a board
  const double least = std::min(problem.costs().smallest(), 0.0);
  int open = 0;
  for (int city = 0; city < problem.size(); ++city) {
    std::array<int, 2> two{};
    int found = 0;
    for (const int other : nearest[city]) {
      if (found < 2 && other != kSpecialCity) two[found++] = other;  // which may be a hub
    }
    open += found < 2 ||
            problem.cost(two[0], two[1]) - least > kFar * (problem.cost(city, two[1]) - least);
  }
  return open >= kLeastShare * problem.size();
}

}  // namespace hk

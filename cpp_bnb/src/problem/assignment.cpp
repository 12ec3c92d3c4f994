#include "problem/assignment.hpp"

#include <utility>

namespace hk {

void step_costs(const Problem& problem, int place, std::vector<double>& costs) {
  const int places = problem.size() / 2;
  costs.resize(problem.size());
  const double* row = problem.row(places + place, costs.data());
  if (row != costs.data()) std::copy_n(row, places, costs.begin());
  for (const int partner : problem.partners(places + place)) {
    if (partner < 0 || partner == place || partner >= places) continue;
    const double fixed = costs[partner];
    std::fill_n(costs.begin(), places, kInfinity);
    costs[partner] = fixed;
  }
  costs[place] = kInfinity;
}

// The Hungarian method. Each departure in turn grows a tree of shortest paths under the reduced
// costs, through the arrivals that are taken, until it reaches a free one. The steps along that
// path then change hands, and the potentials move so that the chosen steps still cost nothing.
std::optional<Assignment> cheapest_assignment(const Problem& problem, Control& control) {
  const int places = problem.size() / 2;
  Assignment found{std::vector<int>(places, -1), std::vector<double>(problem.size())};
  double *arrival = found.potential.data(), *departure = arrival + places;
  std::vector<int> taker(places, -1), via(places), settled;
  std::vector<double> distance, costs;
  std::vector<char> is_settled;
  for (int first = 0; first < places; ++first) {
    if (control.stopped()) return {};
    distance.assign(places, kInfinity);
    is_settled.assign(places, false);
    settled.clear();
    double reach = 0;
    for (int from = first; from >= 0; from = taker[settled.back()]) {
      step_costs(problem, from, costs);
      int nearest = -1;
      double least = kInfinity;
      for (int to = 0; to < places; ++to) {
        if (is_settled[to]) continue;
        const double offer = reach + costs[to] - departure[from] - arrival[to];
        if (offer < distance[to]) distance[to] = offer, via[to] = from;
        // Among equals a free arrival ends the search, which matters where many costs tie.
        if (distance[to] < least || (distance[to] == least && taker[to] < 0)) {
          least = distance[to], nearest = to;
        }
      }
      if (least == kInfinity) return {};
      reach = least;
      is_settled[nearest] = true;
      settled.push_back(nearest);
    }
    departure[first] += reach;
    for (const int to : settled) {
      arrival[to] -= reach - distance[to];
      if (taker[to] >= 0) departure[taker[to]] += reach - distance[to];
    }
    for (int to = settled.back(); to >= 0;) {
      taker[to] = via[to];
      to = std::exchange(found.successor[via[to]], to);
    }
  }
  return found;
}

}  // namespace hk

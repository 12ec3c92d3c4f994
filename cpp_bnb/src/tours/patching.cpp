#include "tours/patching.hpp"

namespace hk {
namespace {

std::vector<int> smallest_cycle(const std::vector<int>& successor) {
  std::vector<int> smallest, cycle;
  std::vector<char> seen(successor.size());
  for (int first = 0; first < count(successor); ++first) {
    cycle.clear();
    for (int place = first; !seen[place]; place = successor[place]) {
      seen[place] = true;
      cycle.push_back(place);
    }
    if (!cycle.empty() && (smallest.empty() || cycle.size() < smallest.size())) smallest = cycle;
  }
  return smallest;
}

}  // namespace

Tour patched_tour(const Problem& problem, std::span<const Edge> picks) {
  const int places = problem.size() / 2;
  std::vector<int> successor(places);
  for (int place = 0; place < places; ++place) {
    for (const int partner : problem.partners(places + place)) {
      if (partner >= 0 && partner != place) successor[place] = partner;
    }
  }
  for (const auto [departure, arrival] : picks) successor[departure - places] = arrival;
  const auto step = [&](int from, int to) { return problem.cost(places + from, to); };
  const auto is_fixed = [&](int from) {
    return problem.is_mandatory(places + from, successor[from]);
  };
  std::vector<int> cycle;
  while (count(cycle = smallest_cycle(successor)) < places) {
    std::vector<char> inside(places);
    for (const int place : cycle) inside[place] = true;
    double least = kInfinity;
    Edge best{};
    for (const int a : cycle) {
      for (int b = 0; b < places && !is_fixed(a); ++b) {
        if (inside[b] || is_fixed(b)) continue;
        const double added = step(a, successor[b]) + step(b, successor[a]);
        const double rise = added - step(a, successor[a]) - step(b, successor[b]);
        if (rise < least) least = rise, best = {a, b};
      }
    }
    if (least == kInfinity) return {};
    std::swap(successor[best.u], successor[best.v]);
  }
  Tour tour;
  for (const int place : cycle) tour.insert(tour.end(), {place, places + place});
  return tour;
}

}  // namespace hk

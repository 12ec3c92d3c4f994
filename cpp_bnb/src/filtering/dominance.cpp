#include "filtering/dominance.hpp"

namespace hk {

// Whether (p, q) and (a, b) can be exchanged with a profit, whichever way the tour passes them.
bool Dominance::crossing(int p, int q, int a, int b) const {
  if (b == p || b == q || problem_.is_mandatory(a, b)) return false;
  const double both = problem_.cost(p, q) + problem_.cost(a, b);
  return problem_.cost(p, a) + problem_.cost(q, b) < both &&
         problem_.cost(p, b) + problem_.cost(q, a) < both;
}

// Along the mandatory path that ends at p, the tour's direction is known, so one exchange will do:
// q p ... a b becomes q a ... p b.
bool Dominance::shortens_path(int p, int q) const {
  constexpr int kFarthest = 12;
  if (fixed_[p] != 1) return false;
  for (int previous = p, a = live_[p][0], steps = 0; fixed_[a] == 2 && steps < kFarthest; ++steps) {
    const int b = live_[a][live_[a][0] == previous];
    if (b == q) break;
    if (!problem_.is_mandatory(a, b) &&
        problem_.cost(q, a) + problem_.cost(p, b) < problem_.cost(p, q) + problem_.cost(a, b)) {
      return true;
    }
    previous = a, a = b;
  }
  return false;
}

// Whether every way for a tour with (p, q) to pass r allows a profitable move.
bool Dominance::witness(int p, int q, int r) const {
  const std::vector<int>& around = live_[r];
  const double detour = problem_.cost(p, r) + problem_.cost(r, q) - problem_.cost(p, q);
  const int firsts = fixed_[r] > 0 ? 1 : count(around);  // a mandatory edge is in every pair
  for (int i = 0; i < firsts; ++i) {
    const int x = around[i];
    if (crossing(p, q, r, x)) continue;
    for (int j = i + 1; j < count(around); ++j) {
      const int y = around[j];
      if ((x == p && y == q) || (x == q && y == p)) continue;  // a triangle
      const bool movable = !problem_.is_mandatory(r, x) && !problem_.is_mandatory(r, y);
      if (movable && detour + problem_.cost(x, y) < problem_.cost(x, r) + problem_.cost(r, y))
        continue;
      if (!crossing(p, q, r, y)) return false;
    }
  }
  return true;
}

int Dominance::run(Node& node, Control& control) {
  const Graph& graph = *node.graph;
  if (graph.cities < 5) return 0;
  live_.resize(graph.cities);
  fixed_.assign(graph.cities, 0);
  for (int city = 0; city < graph.cities; ++city) {
    std::vector<int>& around = live_[city];
    around.clear();
    for (const auto [other, e] : graph.at[city]) {
      if (node.state[e] == EdgeState::kForbidden) continue;
      around.push_back(other);
      if (node.state[e] == EdgeState::kMandatory) std::swap(around[fixed_[city]++], around.back());
    }
  }

  int forbidden = 0;
  for (int e = 0; e < graph.size(); ++e) {
    if (e % 512 == 511 && control.stopped()) break;
    if (!is_open(node.state[e])) continue;
    const auto [p, q] = graph.edges[e];
    const double length = problem_.cost(p, q);
    // Only a city that lies between p and q is likely to be a witness.
    const auto has_witness = [&](int from, int to) {
      return std::ranges::any_of(live_[from], [&](int r) {
        return r != to && problem_.cost(from, r) <= length && problem_.cost(to, r) <= length &&
               witness(from, to, r);
      });
    };
    if (shortens_path(p, q) || shortens_path(q, p) || has_witness(p, q) || has_witness(q, p)) {
      node.state[e] = EdgeState::kForbidden;
      ++forbidden;
    }
  }
  return forbidden;
}

}  // namespace hk

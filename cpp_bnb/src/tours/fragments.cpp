#include "tours/fragments.hpp"

#include "tours/construction.hpp"

namespace hk {

Fragments::Fragments(const Problem& problem, Shape shape)
    : problem_(problem), beside_(problem.size(), {-1, -1}), parts_(problem.size()), shape_(shape) {
  for (int city = 0; city < problem.size(); ++city) {
    for (const int partner : problem.partners(city)) {
      if (partner > city) take_if_it_fits({city, partner});
    }
  }
}

void Fragments::take_if_it_fits(Edge edge) {
  const auto [u, v] = edge;
  if (beside_[u][1] >= 0 || beside_[v][1] >= 0 || beside_[u][0] == v) return;
  if (shape_ == Shape::kPathsAndCycles || parts_.find(u) != parts_.find(v)) link(u, v);
}

void Fragments::link(int u, int v) {
  relink(beside_, u, -1, v);
  relink(beside_, v, -1, u);
  parts_.join(u, v);
}

std::vector<int> Fragments::loose_ends() const {
  std::vector<int> ends;
  for (int city = 0; city < count(beside_); ++city) {
    if (beside_[city][1] < 0) ends.push_back(city);
  }
  return ends;
}

std::vector<int> Fragments::pair_loose_ends(int few, double most_left, Control& control) {
  std::vector<int> ends = loose_ends();
  while (count(ends) > few && !control.stopped()) {
    const Candidates nearest = find_neighbours_among(problem_, ends, 5, control).nearest;
    for (const Edge edge : cheapest_first(problem_, nearest, control)) take_if_it_fits(edge);
    const int before = count(ends);
    ends = loose_ends();
    if (count(ends) >= most_left * before) break;
  }
  return ends;
}

}  // namespace hk

#include "tours/construction.hpp"

#include <utility>

#include "support/union_find.hpp"
#include "tours/fragments.hpp"

namespace hk {

std::vector<Edge> in_order(RankedEdges ranked) {
  std::ranges::sort(ranked, {}, &RankedEdges::value_type::first);
  std::vector<Edge> edges;
  edges.reserve(ranked.size());
  for (const auto& entry : ranked) edges.push_back(entry.second);
  return edges;
}

std::vector<Edge> cheapest_first(const Problem& problem, const Candidates& candidates,
                                 Control& control) {
  RankedEdges ranked;
  for (int city = 0, listed = 0; city < count(candidates); ++city) {
    if (candidates[city].empty()) continue;
    if (too_late_for(listed++, problem, control)) break;
    for (const int other : candidates[city]) {
      const auto& back = candidates[other];
      if (other > city || std::ranges::find(back, city) == back.end())
        ranked.push_back({problem.cost(city, other), {city, other}});
    }
  }
  return in_order(std::move(ranked));
}

Tour greedy_tour(const Problem& problem, std::span<const Edge> preferred, Control& control) {
  Fragments paths(problem, Fragments::Shape::kPaths);
  for (const Edge edge : preferred) paths.take_if_it_fits(edge);
  // Chaining takes time with the square of the ends, so many are first matched among themselves.
  std::vector<int> ends = paths.pair_loose_ends(200, 0.9, control);
  Tour tour;
  std::vector<char> used(problem.size());
  const int allowance = problem.costs().has_matrix() ? 5'000'000 : 1'000'000;  // past a stop
  bool hurried = false;
  for (std::int64_t effort = 0; !ends.empty();) {
    if (!hurried && effort >= allowance && control.stopped()) {
      hurried = true;
      sort_along_curve(problem.costs(), ends);
    }
    int nearest = count(ends) - 1;
    if (!tour.empty() && !hurried) {
      std::erase_if(ends, [&](int city) { return used[city]; });
      if (ends.empty()) break;
      double least = kInfinity;
      nearest = 0;
      for (int i = 0; i < count(ends); ++i) {
        const double cost = problem.cost(tour.back(), ends[i]);
        if (cost < least) least = cost, nearest = i;
      }
      effort += count(ends) * problem.costs().effort();
    }
    const int start = std::exchange(ends[nearest], ends.back());
    ends.pop_back();
    if (used[start]) continue;
    follow_links(paths.beside(), start, 0, tour);
    used[start] = used[tour.back()] = true;
  }
  return tour;
}

Links tour_neighbours(const Tour& tour) {
  Links beside(tour.size());
  int previous = tour.back();
  for (const int city : tour) {
    beside[city][0] = previous;
    beside[previous][1] = city;
    previous = city;
  }
  return beside;
}

Tour merge_tours(const Problem& problem, const Tour& base, const Tour& donor, Control& control) {
  const int n = problem.size();
  Links ours = tour_neighbours(base), theirs = tour_neighbours(donor);
  UnionFind regions(n);
  std::vector<double> gain(n);
  for (const bool measuring : {false, true}) {
    for (int city = 0; city < n; ++city) {
      for (const auto* own : {&ours, &theirs}) {
        const auto& other = own == &ours ? theirs[city] : ours[city];
        const int next = (*own)[city][1];
        if (next == other[0] || next == other[1]) continue;
        if (measuring) {
          gain[regions.find(city)] += (own == &ours ? 1 : -1) * problem.cost(city, next);
        } else {
          regions.join(city, next);
        }
      }
    }
  }

  Tour best = base, trial;
  for (int region = 0; region < n; ++region) {
    if (!(gain[region] > 0)) continue;
    if (control.stopped()) break;
    const auto exchange = [&] {
      for (int city = 0; city < n; ++city) {
        if (regions.find(city) == region) std::swap(ours[city], theirs[city]);
      }
    };
    exchange();
    trial.clear();
    follow_links(ours, 0, 0, trial);
    if (count(trial) == n) {
      best.swap(trial);
    } else {
      exchange();
    }
  }
  return best;
}

}  // namespace hk

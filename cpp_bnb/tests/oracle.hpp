#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "problem/problem.hpp"
#include "state/cut.hpp"
#include "state/options.hpp"
#include "support/random.hpp"

namespace hk::testing {

// By seed: Euclidean, many ties and zeros, a grid with duplicates, non-metric, huge, negative,
// clustered, or sparse; and now and then with mandatory and forbidden edges.
inline Problem seeded_problem(int seed, int cities) {
  Random random(seed);
  const int kind = seed % 8;
  std::vector<std::array<double, 2>> spots(cities);
  for (auto& [x, y] : spots) {
    x = kind == 2 ? 10 * random.below(5) : random.below(100) + (kind == 6) * 1000 * random.below(3);
    y = kind == 2 ? 10 * random.below(5) : random.below(100) + (kind == 6) * 1000 * random.below(2);
  }
  std::vector<double> matrix(cities * cities);
  for (int u = 0; u < cities; ++u) {
    for (int v = 0; v < u; ++v) {
      const double distance = std::hypot(spots[u][0] - spots[v][0], spots[u][1] - spots[v][1]);
      const double noise = random.below(100);
      const double by_kind[] = {
          distance,       distance / 20, distance, noise,
          distance * 7e9, noise - 70,    distance, noise < 45 ? kInfinity : distance};
      matrix[u * cities + v] = matrix[v * cities + u] = std::floor(by_kind[kind]);
    }
  }
  std::vector<Edge> edges[2];
  for (int i = seed % 3 == 0 ? random.below(6) : 0; i > 0; --i) {
    const int u = random.below(cities), v = (u + 1 + random.below(cities - 1)) % cities;
    edges[random.below(2)].push_back({u, v});
  }
  return Problem(Costs::from_matrix(cities, matrix), edges[0], edges[1]);
}

// Directed costs as arrivals and departures: nearly symmetric for even seeds, and else at random,
// with ties and missing steps.
inline Problem seeded_split_problem(int seed, int places) {
  Random random(seed);
  std::vector<std::array<double, 2>> spots(places);
  for (auto& [x, y] : spots) x = random.below(1000), y = random.below(1000);
  const int n = 2 * places;
  std::vector<double> matrix(n * n, kInfinity);
  std::vector<Edge> halves;
  for (int from = 0; from < places; ++from) {
    halves.push_back({from, places + from});
    for (int to = 0; to < places; ++to) {
      double cost =
          std::floor(std::hypot(spots[from][0] - spots[to][0], spots[from][1] - spots[to][1])) +
          random.below(9);
      if (seed % 2) cost = random.below(5) ? random.below(12) - 3 : kInfinity;
      matrix[(places + from) * n + to] = matrix[to * n + places + from] = from == to ? 0 : cost;
    }
  }
  return Problem(Costs::from_matrix(n, matrix), halves, {}, true);
}

// With coordinates and no matrix. By seed: uniform, clustered, a lattice with duplicates, or on the
// sphere; now and then with a hub, and with mandatory and forbidden edges.
inline Problem seeded_large_problem(int seed) {
  Random random(seed);
  const int kind = seed % 4, n = kind == 3 ? 1401 : 601 + random.below(40);
  std::vector<Point> points(n);
  for (Point& point : points) {
    for (const int axis : {0, 1}) {
      const double by_kind[] = {1e4 * random.uniform(), random.below(300) + 1e5 * random.below(3),
                                10.0 * random.below(30), 3 * random.uniform() - 1.5};
      point[axis] = by_kind[kind];
    }
  }
  const Metric flat[] = {Metric::kEuclidean, Metric::kManhattan, Metric::kCeiling};
  const Metric metric = kind == 3 ? Metric::kGeographic : flat[random.below(3)];
  std::vector<Edge> edges[2];
  for (int u = 0; seed % 3 == 0 && u < 40; ++u)
    edges[u % 2].push_back({u, 40 + random.below(n - 40)});
  return Problem(Costs::from_points(points, metric, 1, seed % 5 == 0), edges[0], edges[1]);
}

// Brings in at once what only long searches reach: cuts on the core, the primal-dual ascent, local
// cuts of every size, and populations.
inline Options eager_options() {
  Options options;
  Tuning& own = options.tuning;
  own.handover_work = own.explore_after = own.few_edges = 1;
  own.edges_per_city = 3;
  own.first_population = 4;
  own.flow_steps = own.flow_trial_steps = 40;
  return options;
}

// An optimal tour by dynamic programming over subsets; empty if there is none.
inline Tour optimal_tour(const Problem& problem) {
  if (problem.contradictory()) return {};
  const int n = problem.size(), all = (1 << n) - 1;
  const auto step = [&](int u, int v) {
    return problem.cost(u, v) - 1e14 * problem.is_mandatory(u, v);
  };
  std::vector<double> best((all + 1) * n, kInfinity);
  std::vector<int> before(best.size());
  best[n] = 0;
  for (int set = 1; set <= all; set += 2) {
    for (int last = 0; last < n; ++last) {
      for (int next = 0; next < n && best[set * n + last] < kInfinity; ++next) {
        const int target = (set | 1 << next) * n + next;
        const double length = best[set * n + last] + step(last, next);
        if (!(set >> next & 1) && length < best[target])
          best[target] = length, before[target] = last;
      }
    }
  }
  int last = 1;
  const auto closed = [&](int city) { return best[all * n + city] + step(city, 0); };
  for (int city = 2; city < n; ++city) last = closed(city) < closed(last) ? city : last;
  if (closed(last) == kInfinity) return {};
  Tour tour;
  for (int set = all; set;) {
    tour.push_back(last);
    const int previous = before[set * n + last];
    set ^= 1 << last;
    last = previous;
  }
  return problem.length(tour) ? tour : Tour{};
}

inline std::vector<Edge> allowed_edges(const Problem& problem) {
  std::vector<Edge> edges;
  for (int u = 0; u < problem.size(); ++u) {
    for (int v = u + 1; v < problem.size(); ++v) {
      if (problem.cost(u, v) < kInfinity) edges.push_back({u, v});
    }
  }
  return edges;
}

inline Tour shuffled_tour(int cities, Random& random) {
  Tour tour(cities);
  std::iota(tour.begin(), tour.end(), 0);
  for (int i = cities - 1; i > 0; --i) std::swap(tour[i], tour[random.below(i + 1)]);
  return tour;
}

// Each tooth starts with a city at the top and one at the bottom. The other cities go anywhere.
inline Inequality seeded_star(int cities, int teeth, Random& random) {
  Star star{std::vector<Tooth>(teeth), {}, 1 + random.below(4)};
  std::vector<std::uint64_t> levels(teeth);
  const Tour order = shuffled_tour(cities, random);
  for (int i = 0; i < cities; ++i) {
    const bool is_end = i < 2 * teeth;
    const int level = is_end ? star.height * (i % 2) : random.below(star.height + 1);
    const int tooth = is_end ? i / 2 : random.below(teeth + 1) * random.below(2);
    if (level > 0) star.levels.push_back({order[i], level});
    if (tooth == teeth) continue;
    star.teeth[tooth].cities.push_back(order[i]);
    levels[tooth] |= std::uint64_t{1} << level;
  }
  for (int tooth = 0; tooth < teeth; ++tooth) star.teeth[tooth].weight = widest_gap(levels[tooth]);
  return {{}, {}, {}, std::move(star)};
}

inline bool satisfies(const Inequality& inequality, const Tour& tour) {
  Coefficients coefficient(count(tour));
  coefficient.load(inequality);
  int left_side = 0;
  for (int i = 0; i < count(tour); ++i)
    left_side += coefficient(tour[i], tour[(i + 1) % count(tour)]);
  return left_side >= inequality.right_side();
}

}  // namespace hk::testing

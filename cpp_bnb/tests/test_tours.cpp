#include "check.hpp"
#include "oracle.hpp"
#include "search/solve.hpp"
#include "tours/construction.hpp"
#include "tours/local_search.hpp"
#include "tours/population.hpp"
#include "tours/primal.hpp"
#include "tours/rounding.hpp"

namespace hk::testing {
namespace {

bool same_cycle(const Tour& a, const Tour& b) {
  return std::ranges::equal(tour_neighbours(a), tour_neighbours(b), std::ranges::is_permutation);
}

TEST(segments_follow_a_plain_array_through_exchanges_and_undoing) {
  for (int seed = 0; seed < 60 * effort; ++seed) {
    Random random(seed);
    const int n = 3 + seed * seed % 400;
    Tour plain = shuffled_tour(n, random);
    SegmentTour tour;
    tour.load(plain);
    for (int batch = 0; batch < 30; ++batch) {
      const Tour before = plain;
      for (int i = random.below(8); i >= 0; --i) {
        std::rotate(plain.begin(), plain.begin() + random.below(n), plain.end());
        const int last = 1 + random.below(n - 1);
        tour.exchange(plain[0], plain[1], plain[(last + 1) % n], plain[last]);
        std::reverse(plain.begin() + 1, plain.begin() + last + 1);
      }
      if (random.below(3) == 0) tour.undo_to(0), plain = before;
      tour.forget();
      expect(same_cycle(tour.cities(), plain), seed);
      const int middle = random.below(n), end = random.below(n);
      const bool forward = tour.after(plain[0]) == plain[1];
      expect(
          tour.lies_on(plain[middle], tour.way(plain[0], plain[end], forward)) == (middle <= end),
          seed);
    }
  }
}

TEST(local_search_keeps_constraints_and_never_lengthens) {
  for (int seed = 0; seed < 100 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, 5 + seed % 40);
    Options options;
    options.node_limit = 0;
    options.local_search = false;
    const Tour first = solve(problem, options).tour;
    if (first.empty() || seed % 8 == 7) continue;
    const Hooks hooks;
    Context context(problem, options, hooks);
    LocalSearch search(context, seed);
    search.set_multipliers({});
    search.set_candidates(find_neighbours(problem, 6, context.control).nearest);
    search.load(first);
    for (int round = 0; round < 20; ++round) {
      const std::optional<Cost> before = problem.length(search.tour());
      round % 4 ? search.kick(first, 1) : search.shorten_longest();
      expect(problem.length(search.tour()) && problem.length(search.tour()) <= before, seed);
    }
  }
}

TEST(long_edges_that_cross_are_mended_without_any_candidates) {
  constexpr int kEach = 20;
  std::vector<Point> points;
  for (int city = 0; city < 4 * kEach; ++city) {
    const int corner = city / kEach;  // in an order that crosses
    points.push_back({1e4 * (corner % 2) + city % kEach, 1e4 * (corner / 2)});
  }
  const Problem problem(Costs::from_points(points, Metric::kEuclidean));
  const Options options;
  const Hooks hooks;
  Context context(problem, options, hooks);
  LocalSearch search(context, 0);
  search.set_multipliers({});
  search.set_candidates(Candidates(points.size()));
  Tour tour(points.size());
  std::iota(tour.begin(), tour.end(), 0);
  search.load(tour);
  search.shorten_longest();
  expect(problem.length(tour) > 48'000 && problem.length(search.tour()) < 40'200);
}

TEST(a_huge_tour_is_offered_before_its_descent_ends) {
  Random random(0);
  std::vector<Point> points(22'000);
  for (Point& point : points) point = {1e6 * random.uniform(), 1e6 * random.uniform()};
  const Problem problem(Costs::from_points(points, Metric::kEuclidean));
  const Options options;
  const Hooks hooks;
  Context context(problem, options, hooks);
  Primal primal(context, 0);
  primal.set_nearest(find_neighbours(problem, 3, context.control).nearest);
  primal.first_tour();
  const auto greedy = static_cast<double>(*context.incumbent.length());
  expect(primal.polish(0));
  const auto polished = static_cast<double>(*context.incumbent.length());
  Answer answer;
  context.incumbent.conclude(true, false, answer);
  expect(std::ranges::any_of(answer.trace, [&](const Progress& now) {
    return polished < now.upper && now.upper < greedy;
  }));
}

TEST(any_flow_rounds_to_a_tour_with_the_mandatory_edges) {
  int tours = 0;
  for (int seed = 0; seed < 200 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, 3 + seed % 40);
    if (problem.contradictory()) continue;
    Random random(seed);
    RankedEdges flow;
    for (const Edge edge : allowed_edges(problem)) {
      if (random.below(1 + seed % 30) == 0) flow.push_back({random.uniform(), edge});
    }
    Control control(kInfinity);
    const Candidates nearest = find_neighbours(problem, 16, control).nearest;
    Tour tour = rounded_tour(problem, flow, nearest, control);
    if (tour.empty()) continue;
    ++tours;
    const auto beside = tour_neighbours(tour);
    std::ranges::sort(tour);
    for (int city = 0; city < problem.size(); ++city) {
      expect(tour[city] == city, seed);
      for (const int partner : problem.partners(city))
        expect(partner < 0 || std::ranges::count(beside[city], partner) == 1, seed);
    }
  }
  expect(tours > 170 * effort);
}

TEST(a_flow_that_is_spread_over_parallel_edges_rounds_to_one_of_them) {
  constexpr int kClusters = 5, kEach = 12;
  Random random(0);
  std::vector<Point> points;
  RankedEdges flow;
  for (int city = 0; city < kClusters * kEach; ++city) {
    const int cluster = city / kEach, member = city % kEach;
    const double angle = 6.2832 * cluster / kClusters;
    points.push_back(
        {1e5 * std::cos(angle) + random.below(99), 1e5 * std::sin(angle) + random.below(99)});
    if (member > 0) flow.push_back({0.2, {city - 1, city}});
    if (member < 3) flow.push_back({1.0 / 3, {city, (city + kEach + 3) % (kClusters * kEach)}});
  }
  const Problem problem(Costs::from_points(points, Metric::kEuclidean));
  Control control(kInfinity);
  const Tour tour =
      rounded_tour(problem, flow, find_neighbours(problem, 8, control).nearest, control);
  int crossings = 0;
  for (int i = 0; i < count(tour); ++i)
    crossings += tour[i] / kEach != tour[(i + 1) % count(tour)] / kEach;
  expect(crossings == kClusters);
}

TEST(a_population_of_poor_tours_keeps_constraints_and_nears_the_optimum) {
  int optimal = 0;
  for (int seed = 0; seed < 20 * effort; ++seed) {
    const Problem problem =
        seed % 4 == 1 ? seeded_split_problem(2 * seed, 20) : seeded_problem(8 * seed, 40);
    if (problem.contradictory()) continue;
    const Options options;
    const Hooks hooks;
    Context context(problem, options, hooks);
    Random random(seed);
    Population population(context, seed);
    population.set_candidates(find_neighbours(problem, 10, context.control).nearest);
    for (int i = 0; i < 40; ++i) {
      RankedEdges edges;
      for (const Edge edge : allowed_edges(problem)) edges.push_back({random.uniform(), edge});
      population.add(greedy_tour(problem, in_order(edges), context.control));
    }
    std::optional<Cost> length = problem.length(population.best());
    while (population.breed()) {
      const std::optional<Cost> now = problem.length(population.best());
      expect(now && now <= length, seed);
      length = now;
    }
    optimal += length == solve(problem, options).length;
  }
  expect(optimal > 12 * effort);
}

}  // namespace
}  // namespace hk::testing

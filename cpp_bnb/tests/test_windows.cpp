#include <map>

#include "check.hpp"
#include "windows/bounding.hpp"
#include "windows/labelling.hpp"
#include "windows/solve.hpp"

namespace hk::testing {
namespace {

using windows::Day;
using windows::Objective;
using windows::Time;

// Windows lie around the arrivals of a hidden tour, but now and then miss them. By seed: costs that
// are the times or unrelated, negative or huge; zeros and broken triangles; missing arcs, orders
// and ties.
Day seeded_day(int seed, int stops) {
  Random random(seed);
  Day day(stops);
  const int kind = random.below(6), longest = kind == 1 ? 3 : 40;
  const bool is_sparse = random.below(4) == 0;
  const Time tick = random.below(5) == 0 ? Time{1} << 38 : 1;
  for (int i = 0; i < stops; ++i) {
    for (int j = 0; j < stops; ++j) {
      const int time = random.below(longest), other = random.below(50);
      const Cost by_kind[] = {time, time, other, other - 30, Cost{other} << 34, time + other / 10};
      day.time[i][j] = time * tick;
      day.cost[i][j] = by_kind[kind];
      day.allowed[i][j] = !is_sparse || random.below(4);
    }
  }
  Tour hidden(stops);
  for (int p = 0; p < stops; ++p) hidden[p] = p;
  for (int p = stops - 2; p > 1; --p) std::swap(hidden[p], hidden[1 + random.below(p)]);
  const int width = 1 + random.below(longest * stops), share = random.below(5);
  const Time pause = seed % 4 == 1 ? Time{1} << 42 : 0;  // a wait that dwarfs the arcs
  Time now = day.earliest[0] = day.latest[0] = (random.below(20) - 10) * tick;
  for (int p = 1; p < stops; ++p) {
    const int stop = hidden[p];
    now += day.time[hidden[p - 1]][stop] + (random.below(8) ? 0 : random.below(60) * tick);
    if (p == stops / 2) now += pause;
    const bool has_window = random.below(4) < share;
    day.earliest[stop] = has_window ? now - random.below(width) * tick : -100 * tick;
    day.latest[stop] = has_window ? now + (random.below(width) - 2) * tick : 10000 * tick + pause;
  }
  for (int k = random.below(2) * random.below(stops); k > 0; --k) {
    const int p = random.below(stops), q = random.below(stops);
    if (p != q) day.orders.push_back({hidden[std::min(p, q)], hidden[std::max(p, q)]});
  }
  for (int k = stops > 2 && random.below(4) == 0 ? 3 : 0; k > 0; --k) {
    const int p = 1 + random.below(stops - 2);
    day.tie(hidden[p], p == 1 ? day.last() : hidden[p + 1]);
  }
  return day;
}

// The best value by a plain dynamic program over all sets of stops, which keeps every time.
std::optional<Cost> best_value(const Day& day, Objective objective) {
  using Key = std::tuple<unsigned, int, int>;  // the set, the last stop, and the ties kept
  std::map<Key, std::map<Time, Cost>> now{{{1, 0, 0}, {{day.earliest[0], 0}}}}, next;
  const auto is_tied = [&](int a, int b) {
    return static_cast<int>(std::ranges::count(day.ties[a], b == 0 ? day.last() : b));
  };
  for (int p = 1; p < day.size; ++p, now = std::move(next), next = {}) {
    for (const auto& [key, costs] : now) {
      const auto [set, i, kept] = key;
      for (int j = 1; j < day.size; ++j) {
        const auto waits = [&, set = set](Edge order) {
          return order.v == j && !(set >> order.u & 1);
        };
        if (set >> j & 1 || !day.allowed[i][j] || std::ranges::any_of(day.orders, waits)) continue;
        if ((j == day.last()) != (p == day.last())) continue;
        const int left = day.size == 3 && kept ? 0 : is_tied(i, j);
        if (kept + left < count(day.ties[i])) continue;
        Cost cheapest = kInfiniteWeight;
        for (const auto& [time, cost] : costs) {
          const Time then = std::max(time + day.time[i][j], day.earliest[j]);
          if (then > day.latest[j] || cost >= cheapest) continue;
          cheapest = cost;
          auto& known = next[{set | 1u << j, j, is_tied(j, i)}];
          Cost& least = known.try_emplace(then, kInfiniteWeight).first->second;
          least = std::min(least, cost + day.cost[i][j]);
        }
      }
    }
  }
  std::optional<Cost> best;
  for (const auto& [key, costs] : now) {
    for (const auto& [time, cost] : costs) {
      const Cost value = objective == Objective::kCost ? cost : time;
      best = std::min(best.value_or(value), value);
    }
  }
  return best;
}

TEST(days_are_solved_as_by_a_dynamic_program) {
  int feasible = 0;
  const int cases = 700 * effort;
  for (int seed = 0; seed < cases; ++seed) {
    const Day day = seeded_day(seed, 2 + seed % 9);
    for (const Objective objective : {Objective::kCost, Objective::kMakespan}) {
      const std::optional<Cost> best = best_value(day, objective);
      Options options;
      options.threads = 1 + (seed % 7 == 0);
      if (best && seed % 5 == 0) options.upper_bound = *best - seed % 2;
      const Answer answer = windows::solve(day, {objective}, options);
      if (!best) {
        expect(answer.status == Status::kInfeasible && answer.tour.empty(), seed);
      } else if (options.upper_bound.value_or(*best) < *best) {
        expect(answer.lower_bound == *best, seed);
      } else {
        expect(answer.status == Status::kOptimal && answer.length == *best, seed);
        ++feasible;
      }
    }
  }
  expect(feasible > cases && feasible < 2 * cases);
}

// A solve finds the best tour of a small day at once, and that would hide a bound that is too high.
// Here none is known, so every round has to keep it in the graph.
TEST(no_prices_cuts_or_splits_lose_the_best_tour_of_a_day) {
  int splits = 0, cuts = 0;
  for (int seed = 0; seed < 150 * effort; ++seed) {
    const Day given = seeded_day(seed, 8 + seed % 4);
    const std::optional<Cost> best = best_value(given, Objective::kCost);
    if (!best) continue;
    Control control(kInfinity);
    const auto tight = windows::tighten(seed % 2 ? mirrored(given) : given, control);
    expect(tight.has_value(), seed);
    windows::Prices prices = first_prices(*tight);
    Random random(seed);
    const double wild[] = {1e300, -1e17, kInfinity, std::nan(""), 1e12, 77};
    if (seed % 4 == 0) prices.values[1 + random.below(6)] = wild[random.below(6)];
    windows::Bounding bounding(*tight, *graph_of_positions(*tight, 1 << 30, control), prices,
                               control, seed);
    bounding.begin(windows::plain_opening());
    const Cost wanted = *best + (seed % 3 ? 0 : std::abs(*best));
    for (int round = 0; round < 5; ++round) {
      bounding.climb(wanted);
      const std::int64_t states = bounding.graph().states();
      bounding.refine(wanted, 1 << 30);
      splits += bounding.graph().states() > states;
      cuts += count(bounding.prices().cuts);
      expect(bounding.bound() <= *best, seed);
      const windows::Weights& weights = bounding.weights();
      for (const std::int64_t width : {2, 1 << 20}) {
        const windows::Labelled found = search_labels(
            bounding.graph(), *tight, weights, {weights.limit(wanted), width, false}, control);
        const bool is_best = !found.tour.empty() && tight->day.length(found.tour) == *best;
        expect(is_best || (width == 2 && weights.cost_bound(found.cut_off) <= *best), seed);
      }
    }
  }
  expect(splits > 20 && cuts > 20);
}

// The prices of remote stops have far to go, further than the arcs of one climb can tell.
TEST(climbing_never_ruins_the_bound_of_a_day_with_remote_stops) {
  for (int seed = 0; seed < 4 * effort; ++seed) {
    Random random(seed);
    Day day(24);
    std::vector<int> spots(day.size);
    for (int& spot : spots) spot = random.below(200) + 5000 * random.below(4);
    for (int i = 0; i < day.size; ++i) {
      for (int j = 0; j < day.size; ++j)
        day.cost[i][j] = std::abs(spots[i] - spots[j]) + random.below(30);
    }
    Control control(kInfinity);
    const auto tight = windows::tighten(day, control);
    windows::Bounding bounding(*tight, *graph_of_positions(*tight, 1 << 30, control),
                               first_prices(*tight), control, seed);
    bounding.begin(windows::plain_opening());
    const double first = bounding.level();
    for (int round = 0; round < 4; ++round) {
      bounding.climb(40000);
      // Smoothing may cost the temperature times the entropy, and no more.
      expect(bounding.level() > first - 2 * day.size * tight->typical_cost, seed);
    }
  }
}

TEST(a_day_stopped_by_its_memory_or_its_rounds_has_a_valid_bound) {
  int stopped = 0;
  for (int seed = 0; seed < 40 * effort; ++seed) {
    const Day day = seeded_day(seed, 24);
    const Objective objective = seed % 3 ? Objective::kCost : Objective::kMakespan;
    Options options;
    options.node_limit = 12;
    const Answer full = windows::solve(day, {objective}, options);
    options.memory_limit_mb = 0.02 * (seed % 20);
    options.node_limit = 1 + seed % 5;
    const Answer part = windows::solve(day, {objective}, options);
    stopped += part.status == Status::kNodeLimit || part.status == Status::kMemoryLimit;
    expect(full.tour.empty() || part.lower_bound <= full.length, seed);
    expect(part.tour.empty() || full.lower_bound <= part.length, seed);
  }
  expect(stopped > 10);
}

}  // namespace
}  // namespace hk::testing

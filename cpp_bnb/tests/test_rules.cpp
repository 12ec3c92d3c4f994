#include "check.hpp"
#include "cuts/chunk_separation.hpp"
#include "oracle.hpp"
#include "problem/assignment.hpp"
#include "problem/roads.hpp"
#include "search/bounding.hpp"
#include "search/solve.hpp"
#include "tours/cycle_cover.hpp"
#include "tours/patching.hpp"
#include "trees/complete_pricing.hpp"

namespace hk::testing {
namespace {

bool holds_tour(const Node& node, const Tour& tour) {
  int mandatory = 0;
  for (int i = 0; i < count(tour); ++i) {
    const int edge = node.graph->find(tour[i], tour[(i + 1) % count(tour)]);
    if (edge < 0 || node.state[edge] == EdgeState::kForbidden) return false;
    mandatory += node.state[edge] == EdgeState::kMandatory;
  }
  return mandatory == std::ranges::count(node.state, EdgeState::kMandatory);
}

TEST(dense_and_sparse_bounds_agree_exactly) {
  for (int seed = 0; seed < 300 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, 4 + seed % 37);
    if (problem.contradictory()) continue;
    const Options options;
    const Hooks hooks;
    Context context(problem, options, hooks);
    Random random(seed);
    std::vector<double> theta(problem.size());
    for (double& value : theta) value = (random.uniform() - 0.5) * 40 * context.units.one;
    const Node node = make_node(problem, allowed_edges(problem), theta);
    expect(CompletePricing(context).evaluate(theta) == Pricing(context.units).evaluate(node), seed);
  }
}

// The scan against the same bound on a graph that lists every edge.
TEST(scans_with_boxes_and_cuts_miss_no_edge) {
  for (int seed = 0; seed < 6 * effort; ++seed) {
    const Problem problem = seed % 6 == 5 ? seeded_problem(seed, 60) : seeded_large_problem(seed);
    if (problem.contradictory()) continue;
    const int n = problem.size();
    const Options options;
    const Hooks hooks;
    Context context(problem, options, hooks);
    Random random(seed);
    const double size = (problem.costs().typical() + 1) * static_cast<double>(context.units.one);
    std::vector<double> theta(n);
    for (double& value : theta) value = random.uniform() * size;
    Node node = make_node(problem, allowed_edges(problem), theta);
    Coefficients scratch(n);
    for (int k = 0; k < 3 * (seed % 3); ++k) {
      const Tour cities = shuffled_tour(n, random);
      const auto part = [&](int first, int length) {
        return Tour(&cities[first], &cities[first + length]);
      };
      Inequality cut{part(0, 20), {}};
      for (int d = 0; d < 3 * (k % 3 > 0); ++d)
        cut.dominoes.push_back({part(5 * d, 1 + 2 * d), part(20 + 5 * d, 1 + 2 * d)});
      if (k % 3 == 1) cut = seeded_star(n, 5, random);
      node.cuts.push_back(
          {std::make_shared<Cut>(std::make_shared<Inequality>(cut), *node.graph, scratch),
           random.uniform() * size});
    }
    Pricing listed(context.units);
    CompletePricing scanned(context);
    expect(scanned.evaluate(theta, node.cuts) == listed.evaluate(node), seed);

    const auto slack = static_cast<Weight>(size / 2);
    listed.find_marginal_costs(node);
    std::vector<Edge> survivors;
    for (int e = 0; e < node.graph->size(); ++e) {
      if (listed.in_tree(e) || listed.penalty(e) <= slack)
        survivors.push_back(node.graph->edges[e]);
    }
    expect(scanned.survivors(listed.bound() + slack, kMaxGraphEdges) == survivors, seed);
  }
}

// Random weights and groups, against every tour.
TEST(packing_inequalities_hold_for_every_tour) {
  int tight = 0;
  for (int seed = 0; seed < 120 * effort; ++seed) {
    const int places = 7;
    const bool directed = seed % 2;
    const Problem problem =
        directed ? seeded_split_problem(2 * seed, places) : seeded_problem(8 * seed + 4, places);
    Random random(seed);
    Chunk chunk(3 + random.below(3));
    const Tour members = shuffled_tour(places, random);
    for (int i = 0; i < places - 1; ++i) {
      const int group = i < count(chunk) ? i : random.below(count(chunk) + 1);
      if (group == count(chunk)) continue;
      chunk[group].push_back(members[i]);
      if (directed) chunk[group].push_back(places + members[i]);
    }
    PathPacking::Weights weights{};
    for (int i = 0; i < count(chunk); ++i) {
      for (int j = 0; j < i; ++j) {
        weights[i][j] = random.below(3) * random.below(4);
        weights[j][i] = directed ? random.below(3) * random.below(4) : weights[i][j];
      }
    }
    const Packing packing{chunk, weights, PathPacking().solve(weights, count(chunk))};
    Inequality inequality = packing_inequality(problem, packing), stricter = inequality;
    ++stricter.table.right_side;
    bool is_tight = false;
    Tour order{0, 1, 2, 3, 4, 5, 6};
    do {
      Tour tour;
      for (const int place : order) {
        tour.push_back(place);
        if (directed) tour.push_back(places + place);
      }
      expect(satisfies(inequality, tour), seed);
      is_tight = is_tight || !satisfies(stricter, tour);
    } while (std::next_permutation(order.begin() + 1, order.end()));
    tight += is_tight;
  }
  expect(tight == 120 * effort);
}

TEST(the_assignment_is_the_cheapest_of_all_and_patches_into_a_tour) {
  int tours = 0;
  for (int seed = 0; seed < 200 * effort; ++seed) {
    const int places = 3 + seed % 4;
    const Problem problem = seeded_split_problem(seed, places);
    Tour successor(places);
    std::iota(successor.begin(), successor.end(), 0);
    const auto total = [&](const Tour& own) {
      double sum = 0;
      for (int i = 0; i < places; ++i)
        sum += own[i] == i ? kInfinity : problem.cost(places + i, own[i]);
      return sum;
    };
    double least = kInfinity;
    do {
      least = std::min(least, total(successor));
    } while (std::ranges::next_permutation(successor).found);

    Control control(kInfinity);
    const std::optional<Assignment> found = cheapest_assignment(problem, control);
    expect(problem.is_split() && found->exists == (least < kInfinity), seed);
    if (!found->exists) continue;
    for (const auto [departure, arrival] : found->picks) successor[departure - places] = arrival;
    expect(count(found->picks) == places && total(successor) == least, seed);
    expect(std::accumulate(found->theta.begin(), found->theta.end(), 0.0) == -least, seed);
    const Tour tour = patched_tour(problem, found->picks);
    expect(tour.empty() || problem.length(tour) >= static_cast<Cost>(least), seed);
    tours += !tour.empty();
  }
  expect(tours > 100);
}

// The least that any set of edges with the mandatory ones can bound. The costs count `scale` times.
double bound_of_any_edges(const Problem& problem, std::span<const double> theta, double scale) {
  double bound = -2 * std::accumulate(theta.begin(), theta.end(), 0.0);
  for (int u = 0; u < problem.size(); ++u) {
    for (int v = 0; v < u; ++v) {
      if (problem.cost(u, v) == kInfinity) continue;
      const double weight = scale * problem.cost(u, v) + theta[u] + theta[v];
      bound += problem.is_mandatory(u, v) ? weight : std::min(weight, 0.0);
    }
  }
  return bound;
}

// Picks and multipliers of one value prove each other the best.
TEST(the_fractional_two_matching_meets_its_bound_or_has_none) {
  int matchings = 0, obstacles = 0;
  for (int seed = 0; seed < 800 * effort; ++seed) {
    const int cities = seed % 5 ? 4 + seed % 3 : 40;
    const Problem problem = seeded_problem(seed, cities);
    if (problem.contradictory()) continue;
    Control control(kInfinity);
    const Assignment found = cheapest_assignment(problem, control).value();
    ++(found.exists ? matchings : obstacles);
    if (!found.exists) {
      expect(bound_of_any_edges(problem, found.theta, 0) >= 1, seed);
      continue;
    }
    std::vector<Edge> picks = found.picks;
    for (int city = 0; city < cities; ++city) {
      for (const int partner : problem.partners(city)) {
        if (partner >= 0) picks.push_back({city, partner});
      }
    }
    std::vector<int> picking(cities), picked(cities);
    double cost = 0;
    for (const auto [u, v] : picks) ++picking[u], ++picked[v], cost += problem.cost(u, v) / 2;
    std::ranges::sort(picks);
    expect(std::ranges::adjacent_find(picks) == picks.end(), seed);
    expect(picking == std::vector<int>(cities, 2) && picked == picking, seed);
    expect(bound_of_any_edges(problem, found.theta, 1) == cost, seed);
  }
  expect(matchings > 500 && obstacles > 20);
}

TEST(a_cycle_cover_becomes_a_tour_where_there_is_one) {
  int tours = 0, without = 0;
  for (int seed = 0; seed < 200 * effort; ++seed) {
    const Problem problem = seed % 2 ? seeded_split_problem(seed, 3 + seed % 3)
                                     : seeded_problem(4 * seed + 7, 5 + seed % 5);
    if (problem.contradictory()) continue;
    Control control(kInfinity);
    CycleCover cover(problem, list_roads(problem, kInfinity), {}, seed);
    const Tour tour = cover.search(100'000, control);
    expect(tour.empty() ? optimal_tour(problem).empty() : problem.length(tour).has_value(), seed);
    ++(tour.empty() ? without : tours);
  }
  expect(tours > 100 && without > 20);
}

TEST(filtering_and_dominance_keep_an_optimal_tour) {
  int fixed = 0;
  for (int seed = 0; seed < 400 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, 6 + seed % 6);
    const Tour best = optimal_tour(problem);
    if (best.empty()) continue;
    Options options;
    options.upper_bound = problem.length(best);
    options.integer_pruning = false;  // so that every optimal tour must stay
    const Hooks hooks;
    Context context(problem, options, hooks);
    context.edge_scale = (problem.costs().typical() + 1) * static_cast<double>(context.units.one);
    ProofLog proof(context);
    Bounding bounding(context, proof, seed);
    Node node = make_node(problem, allowed_edges(problem), std::vector<double>(problem.size()));
    bool open = bounding.propagate(node);
    for (int round = 0; open && round < 4; ++round) {
      const RoundPlan plan{Scope::kBranch, {3, 2, 0.5}, kInfinity, true, round > 0};
      open = bounding.round(node, plan, [](const Proved&) {}) && bounding.drop_dominated(node);
      expect(node.bound <= *options.upper_bound * context.units.one, seed);
      expect(open ? holds_tour(node, best) : context.incumbent.length() == options.upper_bound,
             seed);
    }
    fixed += count(allowed_edges(problem)) - node.live_edges();
  }
  expect(fixed > 1000);
}

TEST(any_handle_with_odd_dominoes_holds_for_any_tour) {
  for (int seed = 0; seed < 2000 * effort; ++seed) {
    Random random(seed);
    const int n = 5 + seed % 9;
    const Tour tour = shuffled_tour(n, random);
    Inequality inequality;
    for (int city = 0; city < n; ++city) {
      if (random.below(2)) inequality.handle.push_back(city);
    }
    for (int d = 1 + 2 * random.below(3); d > 0; --d) {
      // Stretches of the tour itself make the inequality nearly tight.
      Tour cities = random.below(4) ? tour : shuffled_tour(n, random);
      std::rotate(cities.begin(), cities.begin() + random.below(n), cities.end());
      const auto middle = cities.begin() + 1 + random.below(n / 2);
      inequality.dominoes.push_back(
          {{cities.begin(), middle}, {middle, middle + 1 + random.below((n - 1) / 2)}});
    }
    expect(satisfies(inequality, tour), seed);
  }
}

TEST(separated_cuts_hold_for_the_optimal_tour_and_others) {
  int combs = 0;
  for (int seed = 0; seed < 40 * effort; ++seed) {
    const Problem problem =
        seed % 5 == 4 ? seeded_split_problem(2 * seed, 35) : seeded_problem(seed, 70);
    std::vector<std::shared_ptr<const Inequality>> seen;
    Hooks hooks;
    hooks.on_node = [&](const Node& node) {
      for (const PricedCut& priced : node.cuts) seen.push_back(priced.cut->inequality);
      return true;
    };
    Options options = seed % 2 ? eager_options() : Options{};
    options.node_limit = 30;
    const Solution solution = solve(problem, options, hooks);
    if (solution.tour.empty()) continue;
    for (const auto& priced : solution.certificate->cuts) seen.push_back(priced.inequality);
    Random random(seed);
    for (const auto& inequality : seen) {
      expect(satisfies(*inequality, solution.tour), seed);
      if (!problem.is_split()) expect(satisfies(*inequality, shuffled_tour(70, random)), seed);
      combs += std::ranges::any_of(inequality->dominoes, &Domino::is_large);
    }
  }
  expect(combs > 10);
}

}  // namespace
}  // namespace hk::testing

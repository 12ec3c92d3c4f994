#include "check.hpp"
#include "cuts/tightening.hpp"
#include "oracle.hpp"

namespace hk::testing {
namespace {

// The least left side of any tour of the problem, by dynamic programming.
int least_left_side(const Problem& problem, const Inequality& inequality) {
  const int n = problem.size();
  Coefficients coefficient(n);
  coefficient.load(inequality);
  std::vector<double> matrix(n * n);
  std::vector<Edge> mandatory;
  for (int u = 0; u < n; ++u) {
    for (int v = 0; v < n; ++v)
      matrix[u * n + v] = u != v && problem.cost(u, v) == kInfinity ? kInfinity : coefficient(u, v);
    for (const int partner : problem.partners(u)) {
      if (partner > u) mandatory.push_back({u, partner});
    }
  }
  const Problem weighed(Costs::from_matrix(n, matrix), mandatory);
  return static_cast<int>(weighed.length(optimal_tour(weighed)).value());
}

Problem complete_problem(int cities, bool is_split) {
  std::vector<double> matrix(cities * cities, 1);
  std::vector<Edge> mandatory;
  for (int u = 0; is_split && u < cities; ++u) {
    for (int v = 0; v < cities; ++v) {
      if (u != v && (2 * u < cities) == (2 * v < cities)) matrix[u * cities + v] = kInfinity;
    }
    if (2 * u < cities) mandatory.push_back({u, u + cities / 2});
  }
  return Problem(Costs::from_matrix(cities, matrix), mandatory, {}, is_split);
}

// A mean of cycle covers, which meets the cities' equations but has subtours.
std::vector<float> seeded_flow(const Problem& problem, const Graph& graph, Random& random) {
  const int places = problem.is_split() ? graph.cities / 2 : graph.cities;
  const int covers = 2 + random.below(2), departure = problem.is_split() ? places : 0;
  std::vector<float> flow(graph.size());
  Tour order = shuffled_tour(places, random);
  for (int cover = 0; cover < covers; ++cover) {
    const int cut = 3 + random.below(places - 5);
    for (int i = 0; i < places; ++i) {
      const int next = order[i + 1 == cut ? 0 : i + 1 == places ? cut : i + 1];
      flow[graph.find(departure + order[i], next)] += 1.0f / static_cast<float>(covers);
    }
    std::rotate(order.begin(), order.begin() + random.below(places), order.end());
    std::reverse(order.begin(), order.begin() + random.below(places));
  }
  for (int place = 0; place < departure; ++place) flow[graph.find(place, places + place)] = 1;
  return flow;
}

Inequality seeded_dominoes(int cities, Random& random) {
  const Tour handle = shuffled_tour(cities, random);
  Inequality cut{Tour(handle.begin(), handle.begin() + 2 + random.below(cities / 2)), {}};
  for (int d = 0; d < 3; ++d) {
    const Tour own = shuffled_tour(cities, random);
    cut.dominoes.push_back({{own[0]}, Tour(own.begin() + 1, own.begin() + 2 + random.below(7))});
  }
  return cut;
}

Inequality seeded_local_cut(const Problem& problem, Random& random) {
  const int places = problem.is_split() ? problem.size() / 2 : problem.size(), groups = 4;
  const Tour members = shuffled_tour(places, random);
  Packing packing{Chunk(groups), {}, 0};
  for (int i = 0; i < groups; ++i) {
    packing.chunk[i] = {members[i]};
    if (problem.is_split()) packing.chunk[i].push_back(places + members[i]);
    for (int j = 0; j < i; ++j) {
      packing.weights[i][j] = static_cast<std::int16_t>(random.below(4));
      packing.weights[j][i] =
          problem.is_split() ? static_cast<std::int16_t>(random.below(4)) : packing.weights[i][j];
    }
  }
  packing.most = PathPacking().solve(packing.weights, groups);
  return packing_inequality(problem, packing);
}

TEST(star_inequalities_hold_for_every_tour) {
  const Problem problem = complete_problem(12, false);
  int tight = 0, nested = 0;
  for (int seed = 0; seed < 60 * effort; ++seed) {
    Random random(seed);
    const Inequality star = seeded_star(12, seed % 4 ? 3 : 5, random);
    const int least = least_left_side(problem, star);
    expect(least >= star.right_side(), seed);
    tight += least == star.right_side();
    nested += least == star.right_side() && star.star.height > 1;
  }
  expect(tight > 30 && nested > 15);
}

TEST(malformed_stars_are_refused) {
  const std::function<void(Star&)> faults[] = {
      [](Star& star) { star.teeth.pop_back(); },
      [](Star& star) { star.teeth[0].cities.push_back(star.teeth[1].cities[0]); },
      [](Star& star) { star.levels.push_back(star.levels[0]); },
      [](Star& star) { star.levels[0].level = star.height + 1; },
      [](Star& star) { --star.teeth[0].weight; },
      [](Star& star) { ++star.height; },
      [](Star& star) { star.teeth[0].cities.resize(1); },
  };
  for (int fault = 0; fault < count(faults); ++fault) {
    Random random(fault);
    Inequality star = seeded_star(12, 3, random);
    Coefficients coefficients(12);
    coefficients.load(star);
    faults[fault](star.star);
    bool is_refused = false;
    try {
      coefficients.load(star);
    } catch (const std::logic_error&) {
      is_refused = true;
    }
    expect(is_refused, fault);
  }
}

// Whatever a descent makes of an inequality is valid, and the shape knows its slack.
TEST(moved_shapes_hold_for_every_tour) {
  std::array<int, 3> lowered = {};
  for (int seed = 0; seed < 60 * effort; ++seed) {
    const Problem problem = complete_problem(12, seed % 2);
    const Graph graph(problem, allowed_edges(problem));
    const Tuning tuning;
    Random random(seed);
    const std::vector<float> flow = seeded_flow(problem, graph, random);
    FlowGraph flows;
    flows.build(graph, flow, 1e-3f);
    Descent descent(tuning, flows, random, 12);
    Coefficients scratch(12);
    const auto slack_of = [&](const Inequality& own) {
      expect(least_left_side(problem, own) >= own.right_side(), seed);
      return -Cut(std::make_shared<Inequality>(own), graph, scratch).violation(flow);
    };

    DominoShape dominoes(tuning, flows, 12);
    dominoes.load(seeded_dominoes(12, random));
    float before = dominoes.slack();
    descent.run(dominoes);
    expect(std::abs(slack_of(dominoes.inequality()) - dominoes.slack()) < 1e-3, seed);
    lowered[0] += dominoes.slack() < before - 0.1;

    GroupShape groups(tuning, flows, problem);
    groups.load(seeded_local_cut(problem, random));
    before = groups.slack();
    descent.run(groups);
    const Inequality local = groups.inequality();
    const Packing packing = packing_of(problem, local.table);
    int heaviest = 1;
    for (const auto& row : packing.weights)
      heaviest = std::max<int>(heaviest, std::ranges::max(row));
    expect(std::abs(slack_of(local) - heaviest * groups.slack()) < 1e-3, seed);
    lowered[1] += groups.slack() < before - 0.1;

    StarShape star(tuning, flows, 12);
    expect(star.load(seeded_star(12, 3, random)), seed);
    before = star.depth();
    star.add_handle(seed % 4 < 2);
    descent.run(star);
    if (seed % 3) star.drop_idle_handles();
    // It takes a violated subtour for a tight one, so it can only underrate the violation.
    expect(slack_of(star.inequality()) < 1e-3 - star.depth(), seed);
    lowered[2] += star.depth() > before + 0.1;
  }
  expect(std::ranges::min(lowered) > 20);
}

// Three rows of three cities, whose ends are joined in two triangles. Each row takes a detour in
// turn, which keeps every blossom tight but violates the path inequality with two handles.
TEST(a_tight_blossom_grows_into_a_violated_path_inequality) {
  const Problem problem = complete_problem(9, false);
  const Options options;
  const Hooks hooks;
  Context context(problem, options, hooks);
  Node node = make_node(problem, allowed_edges(problem), std::vector<double>(9));
  node.flow.resize(node.graph->size());
  Inequality blossom;
  for (int row = 0; row < 3; ++row) {
    const int first = 3 * row, below = (first + 3) % 9;
    node.flow[node.graph->find(first, first + 1)] = 5.0f / 6;
    node.flow[node.graph->find(first + 1, first + 2)] = 5.0f / 6;
    node.flow[node.graph->find(first, first + 2)] = 1.0f / 6;
    node.flow[node.graph->find(first + 1, below + 1)] = 1.0f / 6;
    for (const int end : {0, 2}) node.flow[node.graph->find(first + end, below + end)] = 0.5f;
    blossom.handle.push_back(first);
    blossom.dominoes.push_back({{first}, {first + 1, first + 2}});
  }
  Coefficients scratch(9);
  const auto cut =
      std::make_shared<Cut>(std::make_shared<Inequality>(blossom), *node.graph, scratch);
  expect(std::abs(cut->violation(node.flow)) < 1e-4);

  int stars = 0;
  for (int seed = 0; seed < 20; ++seed) {
    for (const bool may_nest : {false, true}) {
      node.cuts = {{.cut = cut, .had_price = true, .sketch = 100}};
      Tightening(context, seed).add_cuts(node, may_nest);
      for (const PricedCut& priced : std::span(node.cuts).subspan(1)) {
        const std::shared_ptr<const Cut>& found = priced.cut;
        expect(found->violation(node.flow) > 0, seed);
        expect(least_left_side(problem, *found->inequality) >= found->right_side, seed);
        expect(may_nest || !found->inequality->is_star(), seed);
        stars += found->inequality->is_star();
      }
    }
  }
  expect(stars > 0);
}

TEST(the_pool_offers_a_cut_again_only_once_its_flow_has_changed) {
  const Problem problem = complete_problem(12, false);
  Node node = make_node(problem, allowed_edges(problem), std::vector<double>(12));
  Tuning tuning;
  tuning.retired_change = 0.1;
  tuning.pool_per_city = 0.25;
  CutPool pool(tuning, 12, 0);
  Random random(0);
  Coefficients scratch(12);
  const auto retire = [&](bool had_price) {
    const auto star = std::make_shared<Inequality>(seeded_star(12, 3, random));
    const PricedCut priced{.cut = std::make_shared<Cut>(star, *node.graph, scratch),
                           .had_price = had_price};
    pool.retire(priced);
    pool.retire(priced);
  };
  FlowGraph flows;
  const auto offered_on_a_new_flow = [&] {
    flows.build(*node.graph, seeded_flow(problem, *node.graph, random), 1e-3f);
    return count(pool.choose_seeds(node, flows));
  };
  retire(false);
  expect(offered_on_a_new_flow() == 0);
  retire(true);
  expect(offered_on_a_new_flow() == 1);
  expect(pool.choose_seeds(node, flows).empty());
  for (int more = 0; more < 10; ++more) retire(true);
  expect(offered_on_a_new_flow() == 3);
}

}  // namespace
}  // namespace hk::testing

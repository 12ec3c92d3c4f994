#include "check.hpp"
#include "graph_model.hpp"
#include "oracle.hpp"
#include "problem/bridges.hpp"
#include "rooted_tree.hpp"
#include "search/recorded_root.hpp"
#include "search/solve.hpp"
#include "sketch.hpp"
#include "soft_degrees.hpp"
#include "sparse_graph.hpp"
#include "support/union_find.hpp"

namespace hk::testing {
namespace {

float wild_number(Random& random) {
  const float sizes[] = {0, 0.3f, 30, 1e30f, HUGE_VALF, std::nanf("")};
  return sizes[random.below(6)] * static_cast<float>(2 * random.uniform() - 1);
}

// Mild for even seeds.
RuleWeights wild_rule(int seed) {
  Random random(seed);
  std::vector<float> weights(RuleWeights::kSize);
  for (float& weight : weights)
    weight = seed % 2 ? wild_number(random) : static_cast<float>(random.uniform() - 0.5);
  return RuleWeights::from(weights);
}

TEST(no_ascent_model_can_spoil_a_proof) {
  std::int64_t ascents = 0;
  for (int seed = 0; seed < 200 * effort; ++seed) {
    const Problem problem =
        seed % 7 ? seeded_problem(seed, 6 + seed % 5) : seeded_split_problem(seed, 5);
    const RuleWeights rule = wild_rule(seed / 8);
    Hooks hooks;
    hooks.ascent_rule = &rule;
    const std::optional<Cost> optimum = problem.length(optimal_tour(problem));
    const Solution solution = solve(problem, {}, hooks);
    expect(solution.status == (optimum ? Status::kOptimal : Status::kInfeasible), seed);
    ascents += solution.statistics.model_calls;
    if (!optimum) continue;
    expect(problem.length(solution.tour) == optimum, seed);
    for (const Progress& moment : solution.trace)
      expect(moment.lower <= static_cast<double>(*optimum), seed);
  }
  expect(ascents > 50 * effort);
}

TEST(a_recorded_climb_reports_the_bound_of_its_multipliers_on_all_edges) {
  for (int seed = 0; seed < 3 * effort; ++seed) {
    const Problem problem = seeded_large_problem(seed);
    const RuleWeights rule = wild_rule(2 * seed);
    const RecordedRoot::Climb climb = RecordedRoot(problem).climb({}, &rule);
    const double bound = as_matrix(problem, nullptr).one_tree(climb.theta).bound;
    expect(std::abs(climb.bound - bound) <= 1e-9 * std::abs(bound), seed);
  }
}

TEST(bridges_join_the_clusters_that_neighbours_leave_apart) {
  for (int seed = 0; seed < 6 * effort; ++seed) {
    Random random(seed);
    std::vector<Point> points(seed % 2 ? 700 : 300);  // without a matrix, and with one
    for (int city = 0; city < count(points); ++city) {
      points[city] = {1e5 * (city % 4) + random.below(3000), 1e5 * (city % 3) + random.below(3000),
                      seed % 3 ? 0.0 : random.below(3000)};
    }
    const Problem problem(Costs::from_points(points, Metric::kEuclidean));
    Control control(kInfinity);
    const Neighbourhood around = find_neighbours(problem, 6, control);
    UnionFind clusters(12);
    int joins = 0;
    for (int city = 0; city < problem.size(); ++city) {
      for (const int other : around.nearest[city]) joins += clusters.join(city % 12, other % 12);
    }
    expect(joins == 0, seed);
    for (const auto [u, v] : find_bridges(problem, around, control))
      joins += clusters.join(u % 12, v % 12);
    expect(joins == 11, seed);
  }
}

TEST(hops_in_a_rooted_tree_match_a_breadth_first_search) {
  for (int seed = 0; seed < 20 * effort; ++seed) {
    Random random(seed);
    const int n = 3 + 7 * seed % 150;
    std::vector<Edge> edges;
    for (int city = 2; city < n; ++city)
      edges.push_back({city, std::max(1, city - 1 - random.below(1 + seed % 5))});
    const RootedTree tree(n, edges);
    Adjacency at;
    at.build(n, edges);
    std::vector<int> queue = {1 + random.below(n - 1)}, hops(n, -1);
    hops[queue[0]] = 0;
    for (int i = 0; i < count(queue); ++i) {
      expect(tree.hops(queue[0], queue[i]) == hops[queue[i]], seed);
      for (const auto [next, edge] : at[queue[i]]) {
        if (hops[next] < 0) hops[next] = hops[queue[i]] + 1, queue.push_back(next);
      }
    }
  }
}

TEST(a_node_gives_the_same_sketch_as_lists_and_as_a_matrix) {
  const auto is_close = [](float a, float b) { return std::abs(a - b) < 1e-3f; };
  for (int seed = 0; seed < 10 * effort; ++seed) {
    Random random(seed);
    std::vector<Point> points(60);
    for (Point& point : points)
      point = {1e8 * (random.uniform() + 4 * random.below(3)), 1e8 * random.uniform()};
    const Problem problem(Costs::from_points(points, Metric::kEuclidean), std::array{Edge{3, 9}});
    const std::vector<double> zero(points.size());
    Node node = make_node(problem, allowed_edges(problem), zero);
    for (EdgeState& state : node.state) {
      if (state == EdgeState::kFree && random.below(2)) state = EdgeState::kForbidden;
    }
    Control control(kInfinity);
    const SparseGraph lists(problem, &node, control);
    const DenseGraph matrix = as_matrix(problem, &node);
    // Both get one tree, since the order of its edges decides how the clusters are numbered.
    const OneTree tree = matrix.one_tree(zero);
    expect(lists.one_tree(zero).bound == tree.bound, seed);
    const Sketch a(lists, tree, control), b(matrix, tree, control);
    expect(a.peers == b.peers && a.parent == b.parent, seed);
    expect(std::ranges::equal(a.unit_features.values, b.unit_features.values, is_close), seed);
    expect(std::ranges::equal(a.link_features.values, b.link_features.values, is_close), seed);
    const auto soft = [&](const ModelGraph& graph) {
      return soft_degrees(graph, graph.one_tree(zero), zero, a.stride).values;
    };
    expect(std::ranges::equal(soft(lists), soft(matrix), is_close), seed);
  }
}

}  // namespace
}  // namespace hk::testing

#include "check.hpp"
#include "oracle.hpp"
#include "search/solve.hpp"
#include "tours/local_search.hpp"

namespace hk::testing {
namespace {

Options random_switches(int seed) {
  Random random(seed);
  Options o;
  for (bool* on :
       {&o.cluster_steps, &o.inherit_multipliers, &o.sparse_root, &o.working_set,
        &o.integer_pruning, &o.edge_filtering, &o.edge_forcing, &o.dominance, &o.blossoms, &o.combs,
        &o.pseudo_costs, &o.local_search, &o.guided_search, &o.guard_model}) {
    *on = random.below(2);
  }
  o.ascent = static_cast<AscentRule>(random.below(3));
  o.branching = static_cast<BranchRule>(random.below(3));
  o.node_order = static_cast<NodeOrder>(random.below(2));
  o.memory_limit_mb = random.below(2) ? 0.002 : 100;
  o.model_levels = 100;
  o.seed = seed;
  return o;
}

// Too large for the oracle. Kinds with many cities at one spot stay smaller: they are slow to
// prove.
int larger_size(int seed) {
  return seed % 8 == 1 || seed % 8 == 2 ? 14 + seed % 9 : 25 + seed % 31;
}

void expect_answer(const Problem& problem, const Solution& solution, std::optional<Cost> optimum,
                   int seed) {
  expect(solution.status == (optimum ? Status::kOptimal : Status::kInfeasible), seed);
  if (!optimum) return;
  expect(problem.length(solution.tour) == optimum && solution.lower_bound == optimum, seed);
  for (const Progress& moment : solution.trace)
    expect(moment.lower <= static_cast<double>(*optimum), seed);
  if (solution.certificate)
    expect(solution.certificate->bound <= static_cast<double>(*optimum), seed);
}

TEST(every_mix_of_parts_matches_dynamic_programming) {
  for (int seed = 0; seed < 500 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, 3 + seed % 11);
    const std::optional<Cost> optimum = problem.length(optimal_tour(problem));
    expect_answer(problem, solve(problem, {}), optimum, seed);
    expect_answer(problem, solve(problem, random_switches(seed)), optimum, seed);
  }
}

TEST(directed_costs_match_dynamic_programming) {
  for (int seed = 0; seed < 100 * effort; ++seed) {
    const Problem problem = seeded_split_problem(seed, 3 + seed % 4);
    const std::optional<Cost> optimum = problem.length(optimal_tour(problem));
    expect_answer(problem, solve(problem, {}), optimum, seed);
    expect_answer(problem, solve(problem, random_switches(seed)), optimum, seed);
  }
}

TEST(no_model_can_spoil_a_proof) {
  for (int seed = 0; seed < 200 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, 6 + seed % 5);
    Random random(seed);
    Hooks hooks;
    hooks.multipliers = [&](const Node*, Control&, std::span<double> theta) {
      const double sizes[] = {1, problem.costs().largest() * problem.size(), 1e300, std::nan("")};
      const double size = sizes[random.below(4)];
      for (double& value : theta) value = size * (2 * random.uniform() - 1);
    };
    expect_answer(problem, solve(problem, random_switches(seed), hooks),
                  problem.length(optimal_tour(problem)), seed);
  }
}

TEST(no_policy_can_spoil_a_proof) {
  for (int seed = 0; seed < 24 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, larger_size(seed));
    Random random(seed);
    Hooks hooks;
    hooks.predict = [&](Choice, const Features&) {
      const float values[] = {-4, 0, 3, 1e30f, -1e30f, std::nanf("")};
      return Outcome{values[random.below(6)], values[random.below(6)]};
    };
    hooks.on_outcome = [&](Choice, const Features& features, Outcome) {
      expect(std::ranges::all_of(features, [](float value) { return std::isfinite(value); }), seed);
    };
    Options options;
    options.local_search = false;
    options.combs = seed % 2;
    expect_answer(problem, solve(problem, options, hooks), problem.length(solve(problem, {}).tour),
                  seed);
  }
}

// Without local search, a wrong rule cannot hide behind a lucky first tour.
TEST(threads_and_bare_search_agree_on_larger_instances) {
  for (int seed = 0; seed < 40 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, larger_size(seed));
    Options options;
    options.dominance = options.blossoms = options.combs = seed % 8 != 3;
    const Solution first = solve(problem, options);
    options = {};
    options.local_search = false;
    options.threads = 3;
    expect_answer(problem, solve(problem, options), problem.length(first.tour), seed);
  }
}

TEST(upper_bounds_cut_off_exactly) {
  for (int seed = 0; seed < 100 * effort; ++seed) {
    const Problem problem = seeded_problem(seed, 9);
    const std::optional<Cost> optimum = problem.length(optimal_tour(problem));
    if (!optimum) continue;
    Options options = random_switches(seed);
    options.upper_bound = optimum;
    expect_answer(problem, solve(problem, options), optimum, seed);
    options.upper_bound = *optimum - 2;
    const Solution below = solve(problem, options);
    expect(below.lower_bound <= optimum && below.lower_bound > options.upper_bound, seed);
    expect(below.status == Status::kAboveUpperBound || below.length == optimum, seed);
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
    Control control(kInfinity);
    LocalSearch search(problem, control, seed);
    search.set_multipliers({});
    search.set_candidates(find_neighbours(problem, 6, control).nearest);
    search.load(first);
    for (int round = 0; round < 20; ++round) {
      const std::optional<Cost> before = problem.length(search.tour());
      search.kick(first, 1);
      expect(problem.length(search.tour()) && problem.length(search.tour()) <= before, seed);
    }
  }
}

}  // namespace
}  // namespace hk::testing

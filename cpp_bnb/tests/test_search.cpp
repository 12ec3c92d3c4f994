#include "check.hpp"
#include "oracle.hpp"
#include "search/solve.hpp"

namespace hk::testing {
namespace {

Options random_switches(int seed) {
  Random random(seed);
  Options o = random.below(2) ? eager_options() : Options{};
  for (bool* on :
       {&o.cluster_steps, &o.inherit_multipliers, &o.sparse_root, &o.working_set,
        &o.integer_pruning, &o.edge_filtering, &o.edge_forcing, &o.dominance, &o.blossoms, &o.combs,
        &o.pseudo_costs, &o.local_search, &o.guided_search, &o.guard_model, &o.primal_dual,
        &o.local_cuts, &o.tightening, &o.nested_handles, &o.crossover}) {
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
    expect_answer(problem, solve(problem, eager_options()), optimum, seed);
    expect_answer(problem, solve(problem, random_switches(seed)), optimum, seed);
  }
}

TEST(directed_costs_match_dynamic_programming) {
  for (int seed = 0; seed < 100 * effort; ++seed) {
    const Problem problem = seeded_split_problem(seed, 3 + seed % 4);
    const std::optional<Cost> optimum = problem.length(optimal_tour(problem));
    expect_answer(problem, solve(problem, {}), optimum, seed);
    expect_answer(problem, solve(problem, eager_options()), optimum, seed);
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

TEST(the_means_of_long_searches_agree_with_plain_trees) {
  int local_cuts = 0;
  for (int seed = 0; seed < 30 * effort; ++seed) {
    const Problem problem = seed % 3 == 2 ? seeded_split_problem(2 * seed, 30)
                                          : seeded_problem(seed, larger_size(seed));
    Options plain;
    plain.primal_dual = plain.crossover = false;
    Options options = eager_options();
    options.local_search = seed % 2;
    options.blossoms = options.combs = seed % 4 == 1;  // so that local cuts have work to do
    options.threads = seed % 5 == 0 ? 3 : 1;
    std::atomic<int> seen = 0;
    Hooks hooks;
    hooks.on_node = [&](const Node& node) {
      for (const PricedCut& priced : node.cuts) seen += priced.cut->inequality->is_local();
      return true;
    };
    expect_answer(problem, solve(problem, options, hooks),
                  problem.length(solve(problem, plain).tour), seed);
    local_cuts += seen;
  }
  expect(local_cuts > 20);
}

TEST(parcels_cover_what_a_search_left_open) {
  int parcels = 0;
  for (int seed = 0; seed < 20 * effort; ++seed) {
    const Problem problem = seeded_problem(8 * seed, 50);
    Options options = seed % 2 ? eager_options() : Options{};
    options.local_search = options.combs = options.local_cuts = false;
    options.slice_seconds = 0;
    const Solution first = solve(problem, options);
    std::optional<Cost> best = problem.length(first.tour);
    options.slice_seconds = kInfinity;
    for (const OpenProblem& open : first.open) {
      if (!open.parcel) continue;
      options.upper_bound = best;
      const std::optional<Cost> found =
          problem.length(solve(problem, options, {}, &*open.parcel).tour);
      if (found && (!best || found < best)) best = found;
      ++parcels;
    }
    expect(best == problem.length(solve(problem, {}).tour), seed);
  }
  expect(parcels > 10);
}

// Its worker has never climbed along 1-trees, so it has nothing to plan their steps from.
TEST(a_policy_can_take_up_a_primal_dual_node) {
  Hooks hooks;
  hooks.predict = [](Choice, const Features&) { return Outcome{0, 0}; };
  int resumed = 0;
  for (int seed = 0; seed < 10; ++seed) {
    const Problem problem = seeded_problem(8 * seed, 50);
    Options options = eager_options();
    options.local_search = options.combs = options.local_cuts = false;
    options.slice_seconds = 0;
    const Solution first = solve(problem, options);
    options.slice_seconds = kInfinity;
    for (const OpenProblem& open : first.open) {
      if (!open.parcel || open.parcel->method != Method::kPrimalDual) continue;
      const Solution alone = solve(problem, options, {}, &*open.parcel);
      const Solution guided = solve(problem, options, hooks, &*open.parcel);
      expect(guided.status == alone.status, seed);
      ++resumed;
    }
  }
  expect(resumed > 0);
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

}  // namespace
}  // namespace hk::testing

#include "search/solve.hpp"

#include <deque>
#include <future>
#include <stdexcept>

#include "search/thinning.hpp"
#include "search/worker.hpp"

namespace hk {
namespace {

// The calling thread is the first worker, so that it goes on polling for interrupts.
void run_workers(Context& context, std::deque<Worker>& workers, Frontier& frontier,
                 Solution& solution) {
  const auto work = [&](Worker& worker) {
    try {
      worker.run(frontier, solution);
    } catch (...) {
      context.control.stop(Stop::kInterrupted);
      throw;
    }
  };
  std::vector<std::future<void>> others;
  for (int i = 1; i < count(workers); ++i) {
    others.push_back(std::async(std::launch::async, work, std::ref(workers[i])));
  }
  work(workers[0]);
  for (std::future<void>& other : others) other.get();
}

// Nothing if the root has closed the gap, or was stopped.
std::optional<Node> first_node(Context& context, Worker& worker, Solution& solution, bool& closed) {
  Thinning thinning(context, worker.bounding(), worker.primal());
  std::optional<Node> first = thinning.build();
  thinning.write_proof();
  if (first) first->number = ProofLog::kRoot;
  solution.statistics.root_seconds = context.control.seconds();
  solution.statistics.root_bound = context.incumbent.progress().lower;
  if (context.options.certificate && !thinning.theta().empty() &&
      thinning.bound() < kInfiniteWeight) {
    solution.certificate =
        priced_certificate(context.units, thinning.theta(), {}, thinning.bound());
  }
  closed = thinning.proved_bound() > context.incumbent.threshold();
  if (first) first->bound = std::max(first->bound, thinning.proved_bound());
  return first;
}

Node resume(Context& context, Worker& worker, const Parcel& parcel) {
  Node node = parcel.unpack(context.problem);
  context.edge_scale = parcel.edge_scale;
  Primal& primal = worker.primal();
  primal.set_nearest(
      find_neighbours(context.problem, context.options.tuning.nearest_neighbours, context.control)
          .nearest);
  worker.bounding().clusters().set_sides(two_sides(*node.graph));
  return node;
}

// Returns whether the search was completed.
bool search(Context& context, ProofLog& proof, const Parcel* start, Solution& solution) {
  PseudoCosts pseudo_costs;
  std::deque<Worker> workers;
  workers.emplace_back(context, pseudo_costs, proof, 0);
  bool closed = false;
  std::optional<Node> first = start ? resume(context, workers[0], *start)
                                    : first_node(context, workers[0], solution, closed);
  if (!first) {
    solution.statistics.filtered = closed;
    return closed;
  }

  for (int i = 1; i < context.options.threads; ++i) {
    Worker& worker = workers.emplace_back(context, pseudo_costs, proof, i);
    worker.primal().take_leads(workers[0].primal().leads());
    worker.bounding().clusters() = workers[0].bounding().clusters();
  }
  Frontier frontier(context);
  frontier.start(std::move(*first));
  run_workers(context, workers, frontier, solution);

  const std::vector<const Node*> open = frontier.open_nodes();
  if (context.options.slice_seconds < kInfinity) {
    for (const Node* node : open) {
      solution.open.push_back({node->decisions, context.units.round_up(node->bound)});
      if (node->depth() > 0) solution.open.back().parcel.emplace(*node, context.edge_scale);
    }
  }
  return open.empty();
}

}  // namespace

Solution solve(const Problem& problem, const Options& options, const Hooks& hooks,
               const Parcel* start) {
  if (options.threads < 1) throw std::invalid_argument("threads must be at least 1");
  if (start && hooks.write_proof) throw std::invalid_argument("a proof needs the whole search");
  for (const Edge hint : options.hints) {
    if (hint.ordered().u < 0 || hint.ordered().v >= problem.size())
      throw std::invalid_argument("a hint is not an edge of this problem");
  }
  Context context(problem, options, hooks);
  Incumbent& incumbent = context.incumbent;
  if (!options.initial_tour.empty() && !incumbent.offer(options.initial_tour)) {
    throw std::invalid_argument("the initial tour is not a tour of this problem");
  }
  Solution solution;
  ProofLog proof(context);
  const bool completed = problem.contradictory() || search(context, proof, start, solution);
  proof.flush();
  incumbent.conclude(completed, problem.contradictory(), solution);
  solution.set_aside = context.units.round_up(incumbent.threshold()) + 1;
  if (!completed && solution.open.empty()) {
    solution.open.push_back(
        {start ? start->decisions : std::vector<Decision>{}, solution.lower_bound});
  }
  Statistics& statistics = solution.statistics;
  statistics.model_seconds = 1e-9 * static_cast<double>(context.model_nanoseconds);
  statistics.trees = context.trees;
  statistics.cuts = context.cuts;
  statistics.model_calls = context.model_calls;
  statistics.model_rejections = context.model_rejections;
  return solution;
}

HeldKarp held_karp(const Problem& problem) {
  Options options;
  options.integer_pruning = false;
  options.blossoms = options.combs = options.primal_dual = false;
  const Hooks hooks;
  Context context(problem, options, hooks);
  PseudoCosts pseudo_costs;
  ProofLog proof(context);
  Worker worker(context, pseudo_costs, proof, 0);
  Thinning thinning(context, worker.bounding(), worker.primal());
  // Building a large root means cutting until few edges survive, which may never end.
  const auto is_open = [&] {
    return problem.size() > kLarge ? thinning.prepare() : thinning.build().has_value();
  };
  if (!problem.contradictory() && is_open()) thinning.converge();
  if (problem.contradictory() || thinning.bound() == kInfiniteWeight) return {kInfinity, {}};
  HeldKarp best{problem.units().cost(static_cast<double>(thinning.bound())), thinning.theta()};
  for (double& multiplier : best.multipliers) multiplier = problem.units().cost(multiplier);
  return best;
}

double ascent_bound(const Problem& problem, AscentRule rule, const AscentPlan& plan,
                    double heaviest) {
  Options options;
  options.ascent = rule;
  const Hooks hooks;
  Context context(problem, options, hooks);
  ProofLog proof(context);
  Bounding bounding(context, proof, 0);
  Primal primal(context, 0);
  return problem.units().cost(
      Thinning(context, bounding, primal).climb_on_all_edges(plan, heaviest));
}

}  // namespace hk

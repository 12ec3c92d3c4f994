#include "windows/solve.hpp"

#include <deque>
#include <future>

#include "windows/prover.hpp"

namespace hk::windows {
namespace {

// One direction of a day is often much easier than the other. Further threads would only repeat.
constexpr int kMostProvers = 2;

// Gives the next round to whichever prover has worked least.
void take_turns(Task& task, std::span<Prover* const> provers, Statistics* root) {
  while (!task.is_over()) {
    const auto rank = [](const Prover* one) { return std::pair(one->is_stuck(), one->work()); };
    Prover& prover = **std::ranges::min_element(provers, {}, rank);
    if (prover.is_stuck()) return;
    prover.do_round();
    const std::int64_t rounds = ++task.incumbent.nodes;
    if (root && (rounds <= 2 || root->root_seconds == 0)) {
      root->root_bound = task.incumbent.progress().lower;
      root->root_seconds = task.control.seconds();
    }
    if (task.options.node_limit >= 0 && rounds >= task.options.node_limit) {
      task.control.stop(Stop::kNodeLimit);
    }
  }
}

void run_side_by_side(Task& task, std::span<Prover* const> provers, Statistics& statistics) {
  // Whoever ends first for a reason other than memory stops the other.
  const auto run = [&](std::span<Prover* const> own, Statistics* root) {
    try {
      take_turns(task, own, root);
    } catch (...) {
      task.control.stop(Stop::kInterrupted);
      throw;
    }
    if (task.is_settled()) task.control.stop(Stop::kInterrupted);
  };
  auto helper = std::async(std::launch::async, run, provers.last(1), nullptr);
  run(provers.first(1), &statistics);
  while (helper.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
    task.control.stopped();  // only this thread polls
  }
  helper.get();
}

void search(Task& task, Statistics& statistics) {
  const bool has_helper = task.options.threads > 1;
  const int directions = has_helper || task.is_timed() ? kMostProvers : 1;
  const double bytes = std::min(task.options.memory_limit_mb * 0x1p20, 0x1p60) / directions;
  Random seeds(task.options.seed);
  Prover forward(task, false, static_cast<std::int64_t>(bytes), seeds.next());
  Prover backward(task, true, static_cast<std::int64_t>(bytes), seeds.next());
  const std::array provers{&forward, &backward};
  if (has_helper) {
    run_side_by_side(task, provers, statistics);
  } else {
    take_turns(task, std::span(provers).first(directions), &statistics);
  }
  for (const Prover* prover : provers) prover->report(statistics);
}

}  // namespace

Answer solve(const Day& day, const Question& question, const Options& options, const Hooks& hooks) {
  if (options.threads < 1) throw std::invalid_argument("threads must be at least 1");
  day.check();
  Task task(day, question, options, hooks);
  if (!options.initial_tour.empty() && !task.incumbent.offer(options.initial_tour)) {
    throw std::invalid_argument("the initial tour is not a tour of this problem");
  }
  if (question.lower_bound) task.incumbent.raise_bound(*question.lower_bound);
  Answer answer;
  answer.statistics.root_bound = task.incumbent.progress().lower;
  search(task, answer.statistics);
  task.control.stop(Stop::kMemoryLimit);  // the one reason that is left, if none was given
  task.incumbent.conclude(task.is_settled(), false, answer);
  answer.statistics.model_calls = task.model_calls;
  answer.statistics.model_rejections = task.model_rejections;
  answer.statistics.model_seconds = task.model_seconds;
  return answer;
}

}  // namespace hk::windows

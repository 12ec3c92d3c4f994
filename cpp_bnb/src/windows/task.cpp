#include "windows/task.hpp"

namespace hk::windows {
namespace {

Yardstick yardstick_for(const Day& day, Objective objective) {
  if (objective == Objective::kMakespan) {
    return {[&day](const Tour& tour) { return day.finish(tour); }, day.earliest[0],
            std::max(day.earliest[0], day.latest.back())};
  }
  Cost shortest = 0, longest = 0;
  for (int i = 0; i < day.last(); ++i) {
    Cost least = kMaxCost, most = -kMaxCost;
    for (int j = 1; j < day.size; ++j) {
      if (i == j || !day.allowed[i][j]) continue;
      least = std::min(least, day.cost[i][j]), most = std::max(most, day.cost[i][j]);
    }
    if (least <= most) shortest += least, longest += most;
  }
  const auto length = [&day](const Tour& tour) {
    return day.finish(tour) ? std::optional(day.length(tour)) : std::nullopt;
  };
  return {length, shortest, longest};
}

Options with_integer_pruning(Options options) {
  options.integer_pruning = true;
  return options;
}

}  // namespace

Task::Task(const Day& day, const Question& question, const Options& options, const Hooks& hooks)
    : day(day),
      objective(question.objective),
      model(is_timed() ? PriceModel() : question.model),
      options(with_integer_pruning(options)),
      control(options.time_limit,
              [this, &hooks] { return !hooks.poll || hooks.poll(incumbent.progress()); }),
      incumbent(yardstick_for(day, objective), this->options, control) {}

}  // namespace hk::windows

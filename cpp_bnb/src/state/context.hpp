#pragma once

#include "state/incumbent.hpp"

namespace hk {

// What all parts and threads of one search share.
struct Context {
  Context(const Problem& problem, const Options& options, const Hooks& hooks)
      : problem(problem),
        units(problem.units()),
        options(options),
        hooks(hooks),
        control(options.time_limit,
                [this] { return !this->hooks.poll || this->hooks.poll(incumbent.progress()); }),
        incumbent(problem, options, control) {}

  bool policy_branches() const { return options.learned_branching && hooks.predict; }

  const Problem& problem;
  const Units& units;
  const Options& options;
  const Hooks& hooks;
  Control control;
  Incumbent incumbent;

  // A typical edge's weight above the cheapest, which sizes steps while no tour is near.
  double edge_scale = 1;

  std::atomic<std::int64_t> trees = 0, cuts = 0, model_calls = 0, model_rejections = 0;
  std::atomic<std::int64_t> model_nanoseconds = 0, visits = 0;
};

}  // namespace hk

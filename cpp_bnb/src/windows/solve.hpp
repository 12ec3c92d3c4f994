#pragma once

#include "windows/task.hpp"

namespace hk::windows {

// The best tour of a day, with a bound that proves it unless a limit ends the search first. Of the
// options it heeds the limits, the threads, the seed, the upper bound and the initial tour. A node
// is a round of a Prover.
Answer solve(const Day& day, const Question& question, const Options& options,
             const Hooks& hooks = {});

}  // namespace hk::windows

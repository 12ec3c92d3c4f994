#pragma once

#include "state/incumbent.hpp"
#include "windows/tightening.hpp"

namespace hk::windows {

enum class Objective { kCost, kMakespan };

// Proposes the stops' prices, in cost units, by overwriting them. It is first shown the solver's
// own and no `excess`. While it returns true it is asked again after a refinement, and is shown
// each stop's expected visits less one.
using Adviser = std::function<bool(std::span<const double> excess, std::span<double> prices)>;
// Gives the adviser for a day, which outlives it, or none.
using PriceModel = std::function<Adviser(const TightDay&)>;

struct Question {
  Objective objective = Objective::kCost;
  std::optional<Cost> lower_bound = {};  // one that is already known
  PriceModel model = {};                 // it serves only the objective kCost
};

// What all parts and threads of one search share. With kMakespan, a tour's length is the time at
// which it serves the last stop.
struct Task {
  Task(const Day& day, const Question& question, const Options& options, const Hooks& hooks);

  bool is_timed() const { return objective == Objective::kMakespan; }
  bool is_settled() const { return incumbent.lower_bound() > incumbent.threshold(); }
  bool is_over() { return is_settled() || control.stopped(); }

  template <class Call>
  void time_model(Call call) {
    const double start = control.seconds();
    call();
    model_seconds += control.seconds() - start;
  }

  const Day& day;
  const Objective objective;
  const PriceModel model;
  const Options options;
  Control control;
  Incumbent incumbent;
  // Only the forward prover asks the model.
  std::int64_t model_calls = 0, model_rejections = 0;
  double model_seconds = 0;
};

}  // namespace hk::windows

#pragma once

#include "ascent/ascent.hpp"
#include "search/certificate.hpp"
#include "state/answer.hpp"
#include "state/options.hpp"
#include "state/parcel.hpp"
#include "support/control.hpp"

namespace hk {

// A part of the search that a stop left unfinished.
struct OpenProblem {
  std::vector<Decision> decisions;
  Cost bound;
  std::optional<Parcel> parcel = {};  // unless it is the whole problem
};

struct Solution : Answer {
  std::optional<Certificate> certificate;
  // Split finely only with slice_seconds. A shortest tour is `tour`, lies in one of these, or is at
  // least `set_aside` long.
  std::vector<OpenProblem> open;
  Cost set_aside = 0;
};

// With `start`, it searches that open node of an earlier search alone.
Solution solve(const Problem& problem, const Options& options, const Hooks& hooks = {},
               const Parcel* start = nullptr);

struct HeldKarp {
  double bound;
  std::vector<double> multipliers;  // none if the bound is infinite
};

// The end of a long ascent without cuts, in cost units: the reference for learned multipliers.
HeldKarp held_karp(const Problem& problem);

// The best bound that a plain ascent on the complete graph meets, starting from zero: the rival of
// learned multipliers. No cluster weighs more than `heaviest` cities.
double ascent_bound(const Problem& problem, AscentRule rule, const AscentPlan& plan,
                    double heaviest);

}  // namespace hk

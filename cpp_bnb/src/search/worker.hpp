#pragma once

#include "search/branching.hpp"
#include "search/frontier.hpp"
#include "search/solve.hpp"
#include "tours/tour_helpers.hpp"

namespace hk {

// One thread of the search: it takes nodes, bounds them and splits them.
class Worker {
 public:
  Worker(Context& context, PseudoCosts& pseudo_costs, ProofLog& proof, int index);

  // Only the worker that takes the root writes to `solution`.
  void run(Frontier& frontier, Solution& solution);

  Bounding& bounding() { return bounding_; }
  Primal& primal() { return primal_; }

 private:
  bool prepare(Node& node);
  bool bound_branch(Node& node);
  void search_for_tours(const Proved& proved);
  Successors process(Node node, Solution& solution);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Bounding bounding_;
  Primal primal_;
  Branching branching_;
  TourHelpers root_helper_{context_, 1};
  const TourSearch tours_ = [this](const Proved& proved) { search_for_tours(proved); };
  std::int64_t work_at_last_tour_ = 0, follow_work_ = 0;
};

}  // namespace hk

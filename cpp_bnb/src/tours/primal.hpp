#pragma once

#include "state/context.hpp"
#include "tours/local_search.hpp"
#include "trees/pricing.hpp"

namespace hk {

// Decides where local search starts from, and hands its tours to the incumbent.
class Primal {
 public:
  Primal(Context& context, std::uint64_t seed);

  void set_candidates(const Candidates& candidates, std::span<const double> theta) {
    search_.set_multipliers(theta);
    search_.set_candidates(candidates);
  }
  // A greedy tour on the nearest neighbours, improved if local search is on.
  void first_tour(const Candidates& nearest);
  // Kicks the best tour. Both return whether the incumbent improved.
  bool polish(int kicks);
  // Builds a tour along `flow`, improves it where it differs from the best, and merges the two.
  // `pricing` has found the node's marginal costs.
  bool follow(const Node& node, std::span<const float> flow, const Pricing& pricing);

  const Tour& tour() const { return search_.tour(); }  // the last one tried; maybe not feasible
  std::int64_t work() const { return search_.work() + work_; }

 private:
  void choose_candidates(const Node& node, std::span<const float> flow, const Pricing& pricing);

  Candidates candidates_;
  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Random random_;
  LocalSearch search_;
  std::vector<int> all_cities_;
  std::int64_t work_ = 0;
};

}  // namespace hk

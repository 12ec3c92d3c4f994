#pragma once

#include "bounding.hpp"
#include "complete_pricing.hpp"
#include "primal.hpp"

namespace hk {

// Takes the complete graph down to the search's first node: a first tour, Held-Karp multipliers
// from an ascent on a sparse core that is checked against all edges, and a first filtering.
class Root {
 public:
  Root(Context& context, Bounding& bounding, Primal& primal)
      : context_(context), bounding_(bounding), primal_(primal), complete_(context) {}

  // Nothing if the search was stopped or is finished already.
  std::optional<Node> build();
  // After build: climbs on with ever shorter steps, to the Held-Karp bound itself.
  void converge();
  // Instead of build: one ascent from zero. Returns the best weight met.
  double climb_on_all_edges(const Climb& plan, double heaviest);

  // The multipliers of the best bound over all edges, and that bound.
  const std::vector<double>& theta() const { return best_theta_; }
  Weight bound() const { return best_bound_; }
  const Candidates& candidates() const { return candidates_; }

 private:
  bool check(std::vector<double> theta);
  void choose_scale();
  bool try_closed_forms(std::span<const Edge> plain_tree);
  bool start_from_model();
  void widen_core(const Candidates& candidates);
  bool ascend(int passes, int steps, double stride);
  void scout();
  bool closed() const { return best_bound_ > context_.incumbent.threshold(); }

  Context& context_;
  Bounding& bounding_;
  Primal& primal_;
  CompletePricing complete_;
  Candidates candidates_;
  std::vector<Edge> core_;
  std::vector<double> theta_, best_theta_;
  Weight best_bound_ = kNoWeight;
};

}  // namespace hk

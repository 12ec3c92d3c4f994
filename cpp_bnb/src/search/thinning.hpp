#pragma once

#include "search/bounding.hpp"
#include "search/root_plan.hpp"
#include "tours/tour_helpers.hpp"
#include "trees/complete_pricing.hpp"

namespace hk {

// Takes the complete graph down to the search's first node.
//
// A 1-tree on all edges is dear, and an ascent needs hundreds. So the ascent climbs on the core:
// a few promising edges at each city. A bound on the core says nothing about the other edges, so
// after each pass one tree on all edges checks the multipliers. That gives a valid bound, and the
// marginal cost of every edge, by which the most attractive ones join the core for the next pass.
// With an ascent model, the first pass follows its learned rule.
//
// An ascent is slow to find multipliers that must all move at once, as for the two colours of a
// lattice. The cheapest assignment has them, or shows that there is no tour. It is solved first if
// there is a sign of such a case, and else once the ascent has left a wide gap.
//
// Local search meanwhile finds a tour. An edge whose marginal cost exceeds the gap between that
// tour and the bound is in no better tour, and the edges that survive are the first node's graph.
// While too many survive, cuts are found on the core too. They are checked on all edges in the same
// way, so they count in the bound and in the filtering, and their flow points to better tours.
class Thinning {
 public:
  Thinning(Context& context, Bounding& bounding, Primal& primal)
      : context_(context), bounding_(bounding), primal_(primal), complete_(context) {}

  // Nothing if the search was stopped or is finished already.
  std::optional<Node> build();
  // What build does before its first ascent. False if that ends the search.
  bool prepare();
  // After prepare: the core with the latest multipliers, and the hierarchy of their tree.
  Node core_node();
  const Dendrogram& hierarchy() const { return complete_.hierarchy(); }
  // After build.
  void write_proof();
  // After build or prepare: climbs on with ever shorter steps, to the Held-Karp bound itself.
  void converge();
  // Instead of build: one ascent from zero. Returns the best weight met.
  double climb_on_all_edges(const AscentPlan& plan, double heaviest);

  // The best bound over all edges, with cuts or without.
  Weight proved_bound() const { return std::max(best_bound_, cut_bound_); }
  // The multipliers of the best one without cuts, and that bound.
  const std::vector<double>& theta() const { return best_theta_; }
  Weight bound() const { return best_bound_; }
  const Candidates& candidates() const { return candidates_; }

 private:
  bool check(std::vector<double> theta);
  void take_hints();
  bool find_plain_tree();
  bool try_starts(std::span<const Edge> plain_tree);
  bool try_start(const std::vector<double>& theta);
  bool try_assignment();
  bool try_assignment_late();
  bool try_direction(std::span<const double> direction);
  bool doubt_tours();
  bool polish_tour();
  bool start_from_model();
  void widen_core(const Candidates& candidates);
  bool ascend(int passes, const AscentPlan& first, AscentPlan later);
  void lead_tours(const Node& climbed);
  void narrow_core();
  Node node_on(std::vector<Edge> edges) const;
  void guide_tours(const Proved& proved, bool is_first_round);
  bool tighten();
  void improve_tour(double share);
  std::optional<Node> first_node();
  bool closed() const { return proved_bound() > context_.incumbent.threshold(); }
  double gap() const {
    return static_cast<double>(context_.incumbent.threshold() - proved_bound());
  }
  std::int64_t work() const { return bounding_.work() + checks_work_; }

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Bounding& bounding_;
  Primal& primal_;
  CompletePricing complete_;
  Candidates candidates_;
  std::vector<Edge> core_;
  std::vector<double> theta_, best_theta_;
  std::optional<Node> tightened_;  // the core as it was last checked with cuts
  std::optional<Node> tightest_;   // and as it gave cut_bound_, if a proof is written
  Weight best_bound_ = kNoWeight, cut_bound_ = kNoWeight;
  std::int64_t checks_work_ = 0;
  int tightenings_ = 0;
  bool has_few_triangles_ = false, tried_assignment_ = false;
  TourHelpers helpers_{context_, 7};
};

}  // namespace hk

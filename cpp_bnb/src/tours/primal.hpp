#pragma once

#include "problem/assignment.hpp"
#include "tours/construction.hpp"
#include "tours/cycle_cover.hpp"
#include "tours/local_search.hpp"
#include "tours/population.hpp"
#include "trees/pricing.hpp"

namespace hk {

// Decides where local search starts from, and hands its tours to the incumbent. The functions that
// return a bool tell whether the incumbent improved.
class Primal {
 public:
  // What the search has learnt about where good tours run.
  struct Leads {
    Candidates nearest, candidates;
    std::vector<double> theta;
    RankedEdges flow;
  };
  Primal(Context& context, std::uint64_t seed);

  // This or take_leads comes first.
  void set_nearest(const Candidates& nearest);
  const Leads& leads() const { return leads_; }
  void take_leads(const Leads& leads);
  void set_candidates(const Candidates& candidates, std::span<const double> theta);
  // A flow to follow, on the edges of `graph`.
  void set_flow(const Graph& graph, std::span<const float> flow);
  // Takes the candidates and the flow to follow from a node, whose marginal costs `pricing` has.
  void guide(const Node& node, std::span<const float> flow, const Pricing& pricing);

  // A greedy tour on the nearest neighbours.
  void first_tour();
  // A tour along these allowed edges, the first ones first. Later moves may add them too.
  void follow_hints(std::span<const Edge> hints);
  // Tells roads from edges of a huge cost, by the least 1-tree; see problem/roads.hpp.
  void find_roads(std::span<const Edge> plain_tree);
  // Whether no tour on the roads is known, though local search is on.
  bool lacks_tour() const;
  // Joins the assignment's cycles. While a tour is still lacking, follow() goes on with that.
  void follow_assignment(const Assignment& assignment);
  // A new tour along the flow, improved everywhere.
  void start_afresh();
  // Kicks the best tour.
  bool polish(int kicks);
  // Builds a tour along the flow, improves it where it differs from the best, and merges the two.
  bool follow();
  // The long search, until work() is `until`: kicks while they pay, then ever larger populations.
  bool explore(std::int64_t until);

  Tour tour() const { return search_.tour(); }  // the last one tried; maybe not feasible
  std::int64_t work() const { return search_.work() + population_.work() + work_; }

 private:
  void follow_ties(const Assignment& assignment);
  bool search_cover(CycleCover& cover, double work_per_city);
  bool seek_on_roads(double work_per_city);
  void round_flow(double noise);
  void reach_far(bool far);
  void kick_widely();
  void evolve();
  Candidates wider_candidates(int most) const;

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Random random_;
  LocalSearch search_;
  Population population_;
  std::optional<CycleCover> cover_;
  double road_ceiling_ = kInfinity;
  Leads leads_;
  std::vector<int> all_cities_;
  std::int64_t work_ = 0;
  bool kicks_pay_ = true, has_champion_ = false;
  int tours_wanted_ = tuning_.first_population, tours_tried_ = 0;
};

}  // namespace hk

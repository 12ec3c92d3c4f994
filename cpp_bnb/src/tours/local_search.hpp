#pragma once

#include "problem/neighbours.hpp"
#include "state/context.hpp"
#include "support/random.hpp"
#include "tours/segment_tour.hpp"

namespace hk {

// Lin-Kernighan search whose step is the best sequential 3-opt move (Or-opt included) on
// candidate edges. It keeps mandatory edges, and pays a penalty for missing ones.
class LocalSearch {
 public:
  LocalSearch(Context& context, std::uint64_t seed);

  // Multipliers leave the order of tours alone, but make partial gains more telling.
  void set_multipliers(std::span<const double> theta);
  void set_candidates(const Candidates& candidates);  // after the multipliers
  // Deeper chains of moves, and kicks whose cuts lie further apart: for a long search.
  void reach_far(bool far);
  void load(const Tour& tour) { tour_.load(tour); }
  Tour tour() const { return tour_.cities(); }

  // Improves the tour, starting at `cities`, until no move is left.
  void descend(std::span<const int> cities);
  // Tries the few longest edges against all others, and descends from each gain. The ends of such
  // an edge have no candidates among the cities that it passes on its way.
  void shorten_longest();
  // Perturbs the tour near one of `cities` by a double bridge and descends, `kicks` times.
  // Outcomes that are longer are taken back.
  void kick(std::span<const int> cities, int kicks);
  std::int64_t work() const { return work_; }

 private:
  struct Candidate {
    int city;
    Weight weight;
  };
  struct Move {
    int t3 = -1, t4 = -1, t5 = -1, t6 = -1;
    Weight gain = 0;  // before the tour is closed
    bool closes = false;
  };
  Weight weight(int u, int v) const;
  Move best_move(int t1, int t2, Weight gain);
  void apply(int t1, int t2, const Move& move);
  bool is_long(int u, int v) const;
  bool exchange_with_any(int t1);
  Weight chain(int t1, int t2, bool is_final);
  Weight settle(bool is_final);
  std::optional<Weight> double_bridge(int city);
  void activate(int city);
  bool out_of_time();

  const Problem& problem_;
  const Tuning& tuning_;
  const double& edge_scale_;
  Control& control_;
  Random random_;
  SegmentTour tour_;
  Weight missing_, cheapest_ = problem_.units().weight(problem_.costs().smallest());
  int deepest_ = 1, longest_walk_ = 1;
  std::int64_t work_ = 0, next_check_ = 0;
  std::vector<std::vector<Candidate>> candidates_;
  std::vector<Weight> theta_;
  std::vector<int> active_, touched_;
  std::vector<char> is_active_;
  std::vector<Edge> added_;
};

}  // namespace hk

#pragma once

#include "problem/links.hpp"
#include "problem/neighbours.hpp"
#include "support/random.hpp"

namespace hk {

// Seeks any tour at all on sparse roads, where the few edges of a local move rarely all exist.
//
// It keeps cycles that cover the cities, and changes them along alternating paths, which may be of
// any length: it drops an edge, gives one loose end a new road, drops an edge at the city which
// that reaches, and so on until the two loose ends meet. A breadth-first search finds the path.
// A change stays if it leaves no more cycles than before, and now and then if it leaves one more.
// Most searches end soon or not at all, so one that stalls drops some edges and covers anew.
class CycleCover {
 public:
  // `roads` lists each city's edges that are not mandatory. It starts with those of `preferred`
  // that fit.
  CycleCover(const Problem& problem, Candidates roads, std::span<const Edge> preferred,
             std::uint64_t seed);

  // Goes on for about this much work. Returns a tour, or an empty one.
  Tour search(std::int64_t work, Control& control);
  std::int64_t work() const { return work_; }

 private:
  // How the search came to a loose end: `from` was linked to `over`, which dropped its edge to it.
  struct Step {
    int from = -1, over = -1;
  };
  bool is_loose(int city) const { return links_[city][0] < 0 || links_[city][1] < 0; }
  bool is_linked(int u, int v) const { return links_[u][0] == v || links_[u][1] == v; }
  int pick(std::span<const int> cities) { return cities[random_.below(count(cities))]; }
  void link(int u, int v);
  void unlink(int u, int v);
  bool path_has(int end, Edge edge) const;
  void flip_path(int end, int goal);
  bool mend(int start, int first);
  bool exchange(int city, int first);
  void fill_a_gap();
  void find_cycles();
  void try_a_change();
  void start_over(double dropped_share);

  const Problem& problem_;
  const Candidates roads_;
  Random random_;
  Links links_;
  std::vector<int> loose_;               // the cities that lack an edge, until there are none
  std::vector<int> by_cycle_, starts_;   // the cities, and where each cycle begins among them
  std::vector<int> cycle_of_, reached_;  // the latter are the search's loose ends, in order
  std::vector<Step> steps_;
  int fewest_starts_ = 0;  // since it last started over
  std::int64_t work_ = 0, work_at_last_gain_ = 0;
};

}  // namespace hk

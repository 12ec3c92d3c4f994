#pragma once

#include "support/random.hpp"
#include "windows/tightening.hpp"

namespace hk::windows {

// Looks for short tours by simulated annealing.
//
// A move swaps two blocks of stops that follow each other, and may reverse either. That covers
// Or-opt and 2-opt. Each move joins a stop to one of its near successors, and its cost is known in
// constant time, which rejects most. Orders are always kept. Windows are not: a late vehicle is set
// back to the deadline, and pays for that "time warp" (Nagata and others, 2010). So the
// rest of the tour is summed up by one time and one warp, and only the moved stops are timed anew.
class Annealing {
 public:
  // If `hurries`, the aim is an early finish, and the deadline moves up with each tour found.
  Annealing(const TightDay& tight, bool hurries, std::uint64_t seed);

  // Cools from `heat`, in typical costs. Starts from `start`, or if that is empty, from where the
  // last run ended. Returns the shortest tour met that keeps all rules, or nothing.
  Tour run(const Tour& start, double heat, Work work, Control& control);

 private:
  // The stops at first..middle trade places with those at middle+1..last, which may be none.
  struct Move {
    int first, middle, last;
    bool reverses_early = false, reverses_late = false;
  };

  Tour by_deadlines() const;
  std::optional<Move> propose();
  double cost_change(const Move& move) const;
  bool keeps_orders(const Move& move);
  // The tour's warp after the move, or any value above `most`.
  double warp_after(const Move& move, double most);
  void apply(const Move& move);
  void update(int first, int last);

  const TightDay& tight_;
  const Day& day_;
  const bool hurries_;
  std::vector<Time> latest_;
  Random random_;
  Square<double> cost_;  // with a fine for a missing arc, and a reward for a tie
  std::vector<std::vector<int>> near_, followers_, leaders_;
  bool has_deadlines_ = false;
  double usual_fine_, fine_;  // for a tick of warp
  Work work_ = 0;

  Tour tour_;
  std::vector<int> position_;
  // By position: the cost up to there, and the same with every arc turned round.
  std::vector<double> cost_to_, reversed_cost_to_;
  std::vector<Time> served_at_, warp_to_;  // by position, for the part up to there
  std::vector<Time> due_at_, warp_from_;   // and for the part from there
};

}  // namespace hk::windows

#include "tours/local_search.hpp"

#include "support/smallest.hpp"

namespace hk {

LocalSearch::LocalSearch(Context& context, std::uint64_t seed)
    : problem_(context.problem),
      tuning_(context.options.tuning),
      edge_scale_(context.edge_scale),
      control_(context.control),
      random_(seed),
      missing_(problem_.units().weight(problem_.costs().largest() + 1) * 16),
      is_active_(problem_.size()) {
  reach_far(false);
}

void LocalSearch::reach_far(bool far) {
  const int usual = problem_.size() < tuning_.chain_cities ? 1 : tuning_.deepest_chain;
  deepest_ = far ? tuning_.explore_chain : usual;
  longest_walk_ = far ? tuning_.explore_walk : tuning_.longest_kick_walk;
}

inline Weight LocalSearch::weight(int u, int v) const {
  const double cost = problem_.cost(u, v);
  return (cost == kInfinity ? missing_ : problem_.units().weight(cost)) + theta_[u] + theta_[v];
}

void LocalSearch::set_multipliers(std::span<const double> theta) {
  theta_.assign(problem_.size(), 0);
  for (int city = 0; city < count(theta); ++city) {
    theta_[city] = problem_.units().multiplier(theta[city]);
  }
}

void LocalSearch::set_candidates(const Candidates& candidates) {
  candidates_.resize(problem_.size());
  bool stopped = false;
  for (int city = 0; city < problem_.size(); ++city) {
    candidates_[city].clear();
    if (city % 1024 == 1023) stopped = control_.stopped();
    if (stopped) continue;
    for (const int other : candidates[city])
      candidates_[city].push_back({other, weight(city, other)});
  }
}

// A move takes edges out and puts edges in by turns: (t1, t2) out, (t2, t3) in, (t3, t4) out,
// (t4, t5) in, (t5, t6) out, and (t6, t1) in to close the tour. The gain in hand is the weight
// taken out less the weight put in. It must stay positive, which prunes most tries: a move with a
// profit can always be started at an edge from which it does (Lin and Kernighan, 1973).
//
// t3 is a candidate of t2, and t5 of t4. What is left to choose is which neighbours t4 and t6 are,
// so that one tour results. On the tour 1 2 3 4 5 6 7 8 9, with t1 = 1, t2 = 2 and t3 = 7:
//
//   t4  t5  t6   the new tour
//    6   -   -   1 [6 5 4 3 2] 7 8 9      2-opt, as t4 comes before t3
//    6   3   4   1 [4 5 6] [3 2] 7 8 9    a second 2-opt on top, with t5 inside the turned part
//    6   9   8   1 [8 7] [2 3 4 5 6] 9    the same, with t5 outside it
//    8   4   5   1 [5 6 7] [2 3 4] 8 9    two segments trade places, which includes Or-opt
//    8   5   4   1 [4 3 2] [7 6 5] 8 9    two segments turn around
//
// With t4 after t3, the edge (t2, t3) closes the cycle 2 ... 7, so t5 must lie on it to open it
// again, and then either neighbour will do as t6. With t4 before t3, only one of them will.
//
// Here (t1, t2) is out and `gain` is in hand. Returns the first move that closes with a profit, or
// else the one that leaves the most in hand.
LocalSearch::Move LocalSearch::best_move(int t1, int t2, Weight gain) {
  const bool forward = tour_.after(t1) == t2;
  const int beyond = tour_.step(t2, forward);
  const Weight least_closing = cheapest_ + theta_[t1];
  Move best;
  for (const auto [t3, weight23] : candidates_[t2]) {
    const Weight gain3 = gain - weight23;
    if (gain3 <= 0 || t3 == t1 || t3 == beyond) continue;
    for (const bool is_two_opt : {true, false}) {
      const int t4 = tour_.step(t3, forward != is_two_opt);
      if (problem_.is_mandatory(t3, t4)) continue;
      const Weight gain4 = gain3 + weight(t3, t4);
      if (is_two_opt && gain4 > weight(t4, t1)) return {t3, t4, -1, t4, gain4, true};
      work_ += 60;
      const SegmentTour::Way way = tour_.way(t2, is_two_opt ? t4 : t3, forward);
      for (const auto [t5, weight45] : candidates_[t4]) {
        const Weight gain5 = gain4 - weight45;
        if (gain5 <= 0 || tour_.adjacent(t4, t5) || t5 == t1) continue;
        const bool inside = tour_.lies_on(t5, way);
        if (!is_two_opt && !inside) continue;
        for (const bool onward : {true, false}) {
          if (is_two_opt ? onward != inside : (!onward && t5 == t2)) continue;
          const int t6 = tour_.step(t5, forward == onward);
          if (t6 == t1 || problem_.is_mandatory(t5, t6)) continue;
          const Weight gain6 = gain5 + weight(t5, t6);
          if (gain6 > theta_[t6] + least_closing && gain6 > weight(t6, t1))
            return {t3, t4, t5, t6, gain6, true};
          if (gain6 > best.gain && t6 != t2 &&
              std::ranges::find(added_, Edge{t5, t6}.ordered()) == added_.end()) {
            best = {t3, t4, t5, t6, gain6, false};
          }
        }
      }
    }
  }
  return best;
}

// Each move is one to three 2-opt exchanges, which the tour can take back.
void LocalSearch::apply(int t1, int t2, const Move& move) {
  const auto [t3, t4, t5, t6, gain, closes] = move;
  const bool forward = tour_.after(t1) == t2;
  touched_.insert(touched_.end(), {t2, t3, t4, t6});
  if (t5 >= 0) touched_.push_back(t5);
  work_ += 150;
  if (tour_.step(t3, !forward) == t4) {
    tour_.exchange(t1, t2, t3, t4);
    if (t5 >= 0) tour_.exchange(t1, t4, t5, t6);
  } else if (tour_.step(t5, forward) == t6) {  // two segments trade places
    tour_.exchange(t1, t2, t4, t3);
    tour_.exchange(t1, t3, t5, t6);
    tour_.exchange(t3, t5, t4, t2);
  } else {  // two segments turn around
    tour_.exchange(t1, t2, t5, t6);
    tour_.exchange(t2, t5, t4, t3);
  }
}

bool LocalSearch::is_long(int u, int v) const {
  const double usual = std::max(problem_.units().cost(edge_scale_), problem_.costs().typical());
  return problem_.cost(u, v) > tuning_.long_edge * usual;
}

// Makes the best move even at a loss, and goes on by taking its closing edge out again, until one
// closes with a profit. Returns that profit, or 0 with the tour as it was. A move that does not
// close may not end on an edge in `added_`, so that the chain does not undo itself.
Weight LocalSearch::chain(int t1, int t2, bool is_final) {
  if (problem_.is_mandatory(t1, t2)) return 0;
  const int mark = tour_.mark();
  added_.clear();
  touched_.assign(1, t1);
  Weight gain = weight(t1, t2);
  // A long edge is a fault that only a long chain mends, and such edges are few.
  const int deepest = is_final && is_long(t1, t2) ? tuning_.long_chain : deepest_;
  for (int depth = 1;; ++depth) {
    const Move move = best_move(t1, t2, gain);
    if (move.t3 < 0 || (!move.closes && depth == deepest)) break;
    apply(t1, t2, move);
    if (move.closes) {
      for (const int city : touched_) activate(city);
      return move.gain - weight(move.t6, t1);
    }
    added_.insert(added_.end(), {Edge{t2, move.t3}.ordered(), Edge{move.t4, move.t5}.ordered()});
    t2 = move.t6;
    gain = move.gain;
  }
  tour_.undo_to(mark);
  return 0;
}

void LocalSearch::activate(int city) {
  if (!is_active_[city]) active_.push_back(city);
  is_active_[city] = true;
}

bool LocalSearch::out_of_time() {
  if (work_ < next_check_) return false;
  if (control_.stopped()) return true;
  next_check_ = work_ + 100'000;
  return false;
}

// Unless `is_final`, the moves can still be taken back.
Weight LocalSearch::settle(bool is_final) {
  Weight total = 0;
  for (int i = 0; i < count(active_); ++i) {
    const int city = active_[i];
    is_active_[city] = false;
    if (out_of_time()) continue;
    const Weight gain = chain(city, tour_.after(city), is_final);
    total += gain > 0 ? gain : chain(city, tour_.before(city), is_final);
    if (is_final) tour_.forget();
  }
  active_.clear();
  return total;
}

void LocalSearch::descend(std::span<const int> cities) {
  for (const int city : cities) activate(city);
  settle(true);
}

// The best 2-opt move that takes out the edge after t1. False if none gains.
bool LocalSearch::exchange_with_any(int t1) {
  const int t2 = tour_.after(t1);
  if (problem_.is_mandatory(t1, t2) || !is_long(t1, t2)) return false;
  const Weight out = weight(t1, t2);
  Move best;
  for (int t4 = 0; t4 < problem_.size(); ++t4) {
    const int t3 = tour_.after(t4);
    if (t4 == t1 || t4 == t2 || t3 == t1 || problem_.is_mandatory(t3, t4)) continue;
    const Weight gain = out + weight(t3, t4) - weight(t2, t3) - weight(t4, t1);
    if (gain > best.gain) best = {t3, t4, -1, t4, gain, true};
  }
  work_ += 5 * problem_.size();
  if (!best.closes) return false;
  tour_.exchange(t1, t2, best.t3, best.t4);
  tour_.forget();
  for (const int city : {t1, t2, best.t3, best.t4}) activate(city);
  return true;
}

void LocalSearch::shorten_longest() {
  constexpr int kLongest = 8, kMostRounds = 30;
  for (int round = 0, gained = true; gained && round < kMostRounds; ++round) {
    Smallest<double> longest(kLongest);
    for (int city = 0; city < problem_.size(); ++city)
      longest.offer(-problem_.cost(city, tour_.after(city)), city);
    gained = false;
    for (const auto& entry : longest) gained |= !out_of_time() && exchange_with_any(entry.item);
    settle(true);
  }
}

// Turns A B C D into A D C B, cutting after four cities that lie near each other. Returns the gain.
std::optional<Weight> LocalSearch::double_bridge(int city) {
  std::array<int, 4> tails{};
  int chosen = 0;
  for (int tries = 0; chosen < 4; ++tries) {
    if (tries == 16) return {};
    const int tail = problem_.is_mandatory(city, tour_.after(city)) ? tour_.before(city) : city;
    if (!problem_.is_mandatory(tail, tour_.after(tail)) &&
        std::find(tails.begin(), tails.begin() + chosen, tail) == tails.begin() + chosen) {
      tails[chosen++] = tail;
    }
    for (int hops = 1 + random_.below(longest_walk_); hops > 0; --hops) {
      const auto& around = candidates_[city];
      const int pick = random_.below(count(around) + 1);
      city = pick < count(around) ? around[pick].city : tour_.step(city, random_.below(2));
    }
  }
  std::ranges::sort(tails, {}, [&](int tail) { return tour_.position(tail); });
  const auto [a, b, c, d] = tails;
  const int b0 = tour_.after(a), c0 = tour_.after(b), d0 = tour_.after(c), a0 = tour_.after(d);
  if (a0 == a) return {};
  tour_.exchange(a, b0, a0, d);
  tour_.exchange(a, d, c, d0);
  tour_.exchange(d, c, b, c0);
  tour_.exchange(c, b, a0, b0);
  for (const int end : {a, b0, b, c0, c, d0, d, a0}) activate(end);
  return weight(a, b0) + weight(b, c0) + weight(c, d0) + weight(d, a0) -
         (weight(a, d0) + weight(d, c0) + weight(c, b0) + weight(b, a0));
}

void LocalSearch::kick(std::span<const int> cities, int kicks) {
  if (cities.empty()) return;
  // In the order of `cities`, so that each kick finds its part of a large tour in the cache.
  const double stride = static_cast<double>(count(cities)) / kicks;
  for (int i = 0; i < kicks && !out_of_time(); ++i) {
    work_ += 500;
    const int place = static_cast<int>((i + random_.uniform()) * stride);
    const std::optional<Weight> gain = double_bridge(cities[std::min(place, count(cities) - 1)]);
    if (gain && *gain + settle(false) < 0) tour_.undo_to(0);
    tour_.forget();
  }
}

}  // namespace hk

#include "windows/annealing.hpp"

#include <cmath>

#include "support/rough_math.hpp"

namespace hk::windows {
namespace {

constexpr int kNearSuccessors = 8;   // that most moves choose from
constexpr int kLongBlock = 20;       // the most stops in a block that moves
constexpr double kLastHeat = 0.03;   // in typical costs
constexpr double kOnTimeOdds = 0.3;  // at which the fine aims
constexpr double kMilderFine = 0.8;
constexpr double kHarderFine = 1.5;
constexpr double kMostFine = 1e4;  // in usual fines; past it the search is stuck, and loosens up

constexpr int kStages = 40;  // of a run, each with its own temperature and fine
constexpr Work kLongestStage = 2'000'000;

}  // namespace

Annealing::Annealing(const TightDay& tight, bool hurries, std::uint64_t seed)
    : tight_(tight),
      day_(tight.day),
      hurries_(hurries),
      latest_(day_.latest),
      random_(seed),
      cost_(day_.size),
      near_(tight.successors),
      followers_(day_.size),
      leaders_(day_.size),
      position_(day_.size),
      cost_to_(day_.size),
      reversed_cost_to_(day_.size),
      served_at_(day_.size),
      warp_to_(day_.size),
      due_at_(day_.size),
      warp_from_(day_.size) {
  has_deadlines_ = hurries;
  double dearest = tight.typical_cost, near_time = 1;
  for (int i = 0; i < day_.last(); ++i) {
    std::ranges::sort(near_[i], {}, [&](int j) { return std::pair(day_.cost[i][j], j); });
    for (const int j : near_[i]) {
      dearest = std::max(dearest, std::abs(static_cast<double>(day_.cost[i][j])));
      has_deadlines_ |= day_.latest[i] + day_.time[i][j] > day_.latest[j];
    }
    near_time += static_cast<double>(day_.time[i][near_[i][std::min(3, count(near_[i]) - 1)]]);
  }
  fine_ = usual_fine_ = tight.typical_cost * day_.last() / near_time;
  for (int i = 0; i < day_.size; ++i) {
    for (int j = 0; j < day_.size; ++j) {
      cost_[i][j] = day_.allowed[i][j] ? static_cast<double>(day_.cost[i][j]) : 8 * dearest;
    }
  }
  for (int i = 0; i < day_.size; ++i) {
    for (const int partner : day_.ties[i]) {
      cost_[i][partner] -= 8 * dearest;
      if (partner == day_.last()) cost_[0][i] -= 8 * dearest;
    }
  }
  for (const auto [u, v] : day_.orders) followers_[u].push_back(v), leaders_[v].push_back(u);
  tour_ = by_deadlines();
}

// By the middle of the windows, as far as the orders allow.
Tour Annealing::by_deadlines() const {
  Tour waiting(day_.size), tour;
  for (int i = 0; i < day_.size; ++i) waiting[i] = i;
  std::ranges::stable_sort(waiting, {}, [&](int i) { return day_.earliest[i] + day_.latest[i]; });
  std::vector<Word> served(tight_.before.words());
  while (!waiting.empty()) {
    const auto next = std::ranges::find_if(
        waiting, [&](int i) { return is_subset(tight_.before[i], served.data(), count(served)); });
    add(served.data(), *next);
    tour.push_back(*next);
    waiting.erase(next);
  }
  return tour;
}

std::optional<Annealing::Move> Annealing::propose() {
  const std::uint64_t bits = random_.next();
  const auto below = [&](int shift, int limit) {
    return static_cast<int>(((bits >> shift) & 0xffff) * limit >> 16);
  };
  const int p = below(0, day_.last());
  const std::vector<int>& near = near_[tour_[p]];
  const bool is_any = (bits >> 48 & 7) == 0;
  const int q =
      position_[near[below(16, std::min(count(near), is_any ? kMostStops : kNearSuccessors))]];
  const int kind = bits >> 51 & 3;
  const bool is_long = (bits >> 53 & 3) == 0;
  const int extra = is_long ? below(32, kLongBlock) : std::countr_zero(bits >> 55 | 4);
  Move move;
  if (q > p) {
    if (kind == 0) move = {p + 1, q - 1, q + extra};
    if (kind == 1) move = {p - extra, p, q - 1};
    if (kind == 2) move = {p + 1, q - 1 - extra, q, false, true};
    if (kind == 3) move = {p + 1, q, q, true};
  } else {
    if (kind == 0) move = {q, q + extra, p};
    if (kind == 1) move = {q, p - 1 - extra, p};
    if (kind == 2) move = {q - extra, q, p, true};
    if (kind == 3) move = {q, p - 1, p - 1, true};
  }
  const bool fits = move.first > 0 && move.first <= move.middle && move.last < day_.last();
  const bool changes = move.last > (kind == 3 ? move.first : move.middle);
  return fits && changes ? std::optional(move) : std::nullopt;
}

double Annealing::cost_change(const Move& move) const {
  const auto [first, middle, last, reverses_early, reverses_late] = move;
  double cost = 0;
  int previous = tour_[first - 1];
  const auto append = [&](int from, int to, bool reverses) {
    cost += cost_[previous][tour_[reverses ? to : from]];
    const std::vector<double>& sums = reverses ? reversed_cost_to_ : cost_to_;
    cost += sums[to] - sums[from];
    previous = tour_[reverses ? from : to];
  };
  if (middle < last) append(middle + 1, last, reverses_late);
  append(first, middle, reverses_early);
  return cost + cost_[previous][tour_[last + 1]] - (cost_to_[last + 1] - cost_to_[first - 1]);
}

bool Annealing::keeps_orders(const Move& move) {
  if (day_.orders.empty()) return true;
  const auto [first, middle, last, reverses_early, reverses_late] = move;
  // It is enough to look from one block: the reversed one, or else the shorter.
  const bool from_late = reverses_late || (!reverses_early && last - middle < middle - first);
  const int begin = from_late ? middle + 1 : first, end = from_late ? last : middle;
  const int least = from_late || reverses_early ? first : middle + 1;
  const int most = !from_late || reverses_late ? last : middle;
  for (int p = begin; p <= end; ++p) {
    work_ += 4;
    for (const int other : (from_late ? leaders_ : followers_)[tour_[p]]) {
      if (position_[other] >= least && position_[other] <= most) return false;
    }
  }
  return true;
}

double Annealing::warp_after(const Move& move, double most) {
  const auto [first, middle, last, reverses_early, reverses_late] = move;
  const auto most_warp = static_cast<Time>(std::min(most, 0x1p61));
  Time now = served_at_[first - 1], warp = warp_to_[first - 1] + warp_from_[last + 1];
  int previous = tour_[first - 1];
  const auto drive = [&](int from, int to, bool reverses) {
    for (int k = 0; k <= to - from && warp <= most_warp; ++k) {
      const int stop = tour_[reverses ? to - k : from + k];
      const Time arrival = std::max(now + day_.time[previous][stop], day_.earliest[stop]);
      now = std::min(arrival, latest_[stop]);
      warp += arrival - now;
      previous = stop;
      work_ += 2;
    }
  };
  drive(middle + 1, last, reverses_late);
  drive(first, middle, reverses_early);
  const Time late = now + day_.time[previous][tour_[last + 1]] - due_at_[last + 1];
  return static_cast<double>(warp + std::max<Time>(late, 0));
}

void Annealing::apply(const Move& move) {
  const auto first = tour_.begin() + move.first, late = tour_.begin() + move.middle + 1;
  const auto end = tour_.begin() + move.last + 1;
  if (move.reverses_early) std::reverse(first, late);
  if (move.reverses_late) std::reverse(late, end);
  std::rotate(first, late, end);
  update(move.first, move.last);
}

// After the stops at first..last have changed.
void Annealing::update(int first, int last) {
  for (int p = first; p <= last; ++p) position_[tour_[p]] = p;
  served_at_[0] = day_.earliest[0];
  due_at_.back() = latest_.back();
  for (int p = std::max(first, 1); p < day_.size; ++p) {
    const int from = tour_[p - 1], to = tour_[p];
    cost_to_[p] = cost_to_[p - 1] + cost_[from][to];
    reversed_cost_to_[p] = reversed_cost_to_[p - 1] + cost_[to][from];
    const Time arrival = std::max(served_at_[p - 1] + day_.time[from][to], day_.earliest[to]);
    served_at_[p] = std::min(arrival, latest_[to]);
    warp_to_[p] = warp_to_[p - 1] + arrival - served_at_[p];
  }
  for (int p = std::min(last, day_.last() - 1); p >= 0 && has_deadlines_; --p) {
    const int from = tour_[p], to = tour_[p + 1];
    const Time due = std::min(due_at_[p + 1] - day_.time[from][to], latest_[from]);
    due_at_[p] = std::max(due, day_.earliest[from]);
    warp_from_[p] = warp_from_[p + 1] + due_at_[p] - due;
  }
  work_ += 3 * day_.size;
}

Tour Annealing::run(const Tour& start, double heat, Work work, Control& control) {
  if (!start.empty()) tour_ = start;
  update(0, day_.last());
  Tour best;
  double least_cost = kInfinity;
  const auto note = [&] {
    if (warp_to_.back() > 0 || (!hurries_ && cost_to_.back() >= least_cost)) return;
    work_ += 4 * day_.size;
    if (!day_.finish(tour_)) return;
    best = tour_, least_cost = cost_to_.back();
    if (!hurries_) return;
    latest_.back() = served_at_.back() - 1;
    update(0, day_.last());
  };
  note();
  const Work stages = std::max<Work>(kStages, work / kLongestStage);
  const double cooling = std::pow(std::min(1.0, kLastHeat / heat), 1.0 / stages);
  double temperature = heat * tight_.typical_cost;
  for (Work stage = 0; stage < stages && !control.stopped(); ++stage, temperature *= cooling) {
    if (latest_.back() < day_.earliest.back()) break;
    int on_time = 0, late = 0;
    for (work_ = 0; work_ <= work / stages; work_ += 20) {
      ++(warp_to_.back() > 0 ? late : on_time);
      const std::optional<Move> move = propose();
      if (!move) continue;
      const double luck = -0.7 * rough_log2(static_cast<float>(random_.uniform()) + 1e-9f);
      const double warp = static_cast<double>(warp_to_.back());
      const double allowance = temperature * luck + fine_ * warp - cost_change(*move);
      if (allowance < 0 || !keeps_orders(*move)) continue;
      if (has_deadlines_ && fine_ * warp_after(*move, allowance / fine_) > allowance) continue;
      apply(*move);
      note();
    }
    // The fine keeps the search near the border of the feasible tours.
    fine_ *= on_time > kOnTimeOdds * late ? kMilderFine : kHarderFine;
    if (fine_ > kMostFine * usual_fine_) fine_ = usual_fine_;
    fine_ = std::max(fine_, usual_fine_ / 100);
  }
  return best;
}

}  // namespace hk::windows

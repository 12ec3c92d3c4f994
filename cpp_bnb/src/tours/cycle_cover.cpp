#include "tours/cycle_cover.hpp"

#include <numeric>

#include "tours/fragments.hpp"

namespace hk {

CycleCover::CycleCover(const Problem& problem, Candidates roads, std::span<const Edge> preferred,
                       std::uint64_t seed)
    : problem_(problem), roads_(std::move(roads)), random_(seed), steps_(problem.size()) {
  Fragments fragments(problem, Fragments::Shape::kPathsAndCycles);
  for (const Edge edge : preferred) {
    if (std::ranges::binary_search(roads_[edge.u], edge.v)) fragments.take_if_it_fits(edge);
  }
  links_ = fragments.beside();
  start_over(0);
}

void CycleCover::start_over(double dropped_share) {
  for (int city = 0; city < problem_.size(); ++city) {
    for (const int other : std::array(links_[city])) {
      if (other > city && !problem_.is_mandatory(city, other) && random_.uniform() < dropped_share)
        unlink(city, other);
    }
  }
  loose_.resize(problem_.size());
  std::iota(loose_.begin(), loose_.end(), 0);
  starts_.clear();
  fewest_starts_ = problem_.size();
  work_at_last_gain_ = work_;
}

void CycleCover::link(int u, int v) {
  relink(links_, u, -1, v);
  relink(links_, v, -1, u);
}

void CycleCover::unlink(int u, int v) {
  relink(links_, u, v, -1);
  relink(links_, v, u, -1);
}

// Whether the path to the loose end `end` adds or drops this edge.
bool CycleCover::path_has(int end, Edge edge) const {
  edge = edge.ordered();
  for (; steps_[end].over >= 0; end = steps_[end].from) {
    const auto [from, over] = steps_[end];
    if (edge == Edge{from, over}.ordered() || edge == Edge{over, end}.ordered()) return true;
  }
  return false;
}

void CycleCover::flip_path(int end, int goal) {
  for (int city = end; steps_[city].over >= 0; city = steps_[city].from)
    unlink(steps_[city].over, city);
  for (int city = end; steps_[city].over >= 0; city = steps_[city].from)
    link(steps_[city].from, steps_[city].over);
  link(end, goal);
}

// Gives the loose city `start` its road to `first`, and another loose city an edge too. Each city
// becomes a loose end only once, so a path that needs an odd cycle may be missed.
bool CycleCover::mend(int start, int first) {
  constexpr double kOverlookedShare = 0.1;  // of the roads, so that longer paths get their turn
  for (const int city : reached_) steps_[city] = {};
  reached_.assign(1, start);
  steps_[start].from = start;
  const bool lacks_both = links_[start][0] < 0 && links_[start][1] < 0;
  for (int i = 0; i < count(reached_); ++i) {
    const int end = reached_[i];
    const std::span<const int> roads = i == 0 ? std::span<const int>(&first, 1) : roads_[end];
    const int turn = random_.below(count(roads)), side = random_.below(2);
    work_ += 5 + 4 * count(roads);
    for (int k = 0; k < count(roads); ++k) {
      const int over = roads[(k + turn) % count(roads)];
      if (i > 0 && random_.uniform() < kOverlookedShare) continue;
      const bool may_repeat = steps_[over].from >= 0;
      if (is_linked(end, over) || (may_repeat && path_has(end, {end, over}))) continue;
      if (is_loose(over) && (over != start || lacks_both)) {
        flip_path(end, over);
        return true;
      }
      for (const int next : {links_[over][side], links_[over][1 - side]}) {
        if (next < 0 || steps_[next].from >= 0 || problem_.is_mandatory(over, next)) continue;
        if (may_repeat && path_has(end, {over, next})) continue;
        steps_[next] = {end, over};
        reached_.push_back(next);
      }
    }
  }
  return false;
}

// Gives `city` its road to `first` in place of an edge that it has. False if nothing has changed.
bool CycleCover::exchange(int city, int first) {
  int dropped = links_[city][random_.below(2)];
  if (problem_.is_mandatory(city, dropped)) dropped ^= links_[city][0] ^ links_[city][1];
  if (dropped < 0 || problem_.is_mandatory(city, dropped) || is_linked(city, first)) return false;
  unlink(city, dropped);
  if (mend(city, first)) return true;
  link(city, dropped);
  return false;
}

// Until the cycles cover all cities.
void CycleCover::fill_a_gap() {
  std::erase_if(loose_, [&](int city) { return !is_loose(city); });
  work_ += 10 + count(loose_);
  if (loose_.empty()) return find_cycles();
  const int city = pick(loose_);
  if (!roads_[city].empty()) mend(city, pick(roads_[city]));
}

void CycleCover::find_cycles() {
  by_cycle_.clear();
  starts_.assign(1, 0);
  cycle_of_.assign(problem_.size(), -1);
  for (int city = 0; city < problem_.size(); ++city) {
    if (cycle_of_[city] >= 0) continue;
    follow_links(links_, city, 0, by_cycle_);
    for (int i = starts_.back(); i < count(by_cycle_); ++i) cycle_of_[by_cycle_[i]] = city;
    starts_.push_back(count(by_cycle_));
  }
  work_ += 2 * problem_.size();
}

// Mostly along a road that leaves a cycle. Other changes near it make room for those.
void CycleCover::try_a_change() {
  constexpr int kTries = 8, kMostHops = 6;
  constexpr double kDirectShare = 0.5, kSetbackShare = 0.25;
  const int cycle = random_.below(count(starts_) - 1);
  const std::span<const int> cities(&by_cycle_[starts_[cycle]],
                                    starts_[cycle + 1] - starts_[cycle]);
  const auto onward = [&](int city) { return roads_[city].empty() ? city : pick(roads_[city]); };
  int city = pick(cities), first = onward(city);
  for (int tries = 0; tries < kTries && cycle_of_[city] == cycle_of_[first]; ++tries)
    city = pick(cities), first = onward(city);
  if (random_.uniform() >= kDirectShare) {
    for (int hops = 1 + random_.below(kMostHops); hops > 0; --hops)
      city = links_[first][random_.below(2)], first = onward(city);
  }
  work_ += 30;
  if (first == city || is_linked(city, first)) return;

  const Links before = links_;
  const int most_starts = count(starts_) + (random_.uniform() < kSetbackShare);
  if (!exchange(city, first)) return;
  find_cycles();
  if (count(starts_) <= most_starts) return;
  links_ = before;
  find_cycles();
}

Tour CycleCover::search(std::int64_t work, Control& control) {
  constexpr std::int64_t kPatience = 1000;  // work for each city
  constexpr double kDroppedShare = 0.15;
  const std::int64_t until = work_ + work;
  const auto is_tour = [&] { return count(starts_) == 2; };
  while (!is_tour() && work_ < until && !control.stopped()) {
    if (work_ - work_at_last_gain_ > kPatience * problem_.size()) start_over(kDroppedShare);
    starts_.empty() ? fill_a_gap() : try_a_change();
    if (!starts_.empty() && count(starts_) < fewest_starts_)
      fewest_starts_ = count(starts_), work_at_last_gain_ = work_;
  }
  return is_tour() ? by_cycle_ : Tour{};
}

}  // namespace hk

#include "windows/day.hpp"

#include <stdexcept>

namespace hk::windows {
namespace {

int checked_size(int stops) {
  if (stops < 2 || stops > kMostStops) throw std::invalid_argument("a day has 2 to 2048 stops");
  return stops;
}

}  // namespace

Day::Day(int stops)
    : size(checked_size(stops)),
      cost(stops),
      time(stops),
      allowed(stops, 1),
      earliest(stops),
      latest(stops),
      ties(stops) {}

void Day::tie(int a, int b) {
  if (a <= 0 || b <= 0 || a >= size || b >= size || a == b) {
    throw std::invalid_argument("a tie joins two stops, and names the depot as the last");
  }
  for (const auto [stop, partner] : {Edge{a, b}, Edge{b, a}}) {
    if (stop != last() && !std::ranges::count(ties[stop], partner)) ties[stop].push_back(partner);
  }
}

void Day::check() const {
  const Time most_time = (Time{1} << 60) / size;
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw std::invalid_argument(message);
  };
  for (int i = 0; i < size; ++i) {
    for (const Time limit : {earliest[i], latest[i]}) {
      require(limit >= -most_time && limit <= most_time, "a window is out of range");
    }
    for (int j = 0; j < size; ++j) {
      require(time[i][j] >= 0 && time[i][j] <= most_time, "a travel time is out of range");
      require(cost[i][j] >= -kMaxCost && cost[i][j] <= kMaxCost, "a cost is out of range");
    }
  }
  for (const auto [u, v] : orders) {
    require(u >= 0 && v >= 0 && u < size && v < size, "a precedence names no stop");
  }
}

std::optional<int> Day::owed(int from, int to) const {
  int next = kNoStop;
  for (const int partner : ties[to]) {
    if (partner == (from == 0 ? last() : from)) continue;
    if (next != kNoStop) return std::nullopt;
    next = partner;
  }
  return next;
}

std::optional<Time> Day::finish(const Tour& tour) const {
  if (count(tour) != size || tour.front() != 0 || tour.back() != last()) return std::nullopt;
  std::vector<int> position(size, -1);
  for (int p = 0; p < size; ++p) {
    if (tour[p] < 0 || tour[p] >= size || position[tour[p]] >= 0) return std::nullopt;
    position[tour[p]] = p;
  }
  for (const auto [u, v] : orders) {
    if (position[u] >= position[v]) return std::nullopt;
  }
  Time now = earliest[0];
  if (now > latest[0]) return std::nullopt;
  for (int p = 1; p < size; ++p) {
    const int from = tour[p - 1], to = tour[p];
    now = std::max(now + time[from][to], earliest[to]);
    const std::optional<int> next = owed(from, to);
    if (!allowed[from][to] || now > latest[to] || !next) return std::nullopt;
    if (*next != kNoStop && *next != tour[p + 1]) return std::nullopt;
  }
  return now;
}

Cost Day::length(const Tour& tour) const {
  Cost sum = 0;
  for (int p = 1; p < size; ++p) sum += cost[tour[p - 1]][tour[p]];
  return sum;
}

Day mirrored(const Day& day) {
  const int last = day.last();
  Day mirror(day.size);
  for (int i = 0; i <= last; ++i) {
    mirror.earliest[last - i] = -day.latest[i];
    mirror.latest[last - i] = -day.earliest[i];
    for (int j = 0; j <= last; ++j) {
      mirror.cost[last - j][last - i] = day.cost[i][j];
      mirror.time[last - j][last - i] = day.time[i][j];
      mirror.allowed[last - j][last - i] = day.allowed[i][j];
    }
    for (const int partner : day.ties[i]) {
      mirror.ties[last - i].push_back(partner == last ? last : last - partner);
    }
  }
  for (const auto [u, v] : day.orders) mirror.orders.push_back({last - v, last - u});
  return mirror;
}

Tour mirrored(const Tour& tour) {
  Tour mirror(tour.rbegin(), tour.rend());
  for (int& stop : mirror) stop = count(tour) - 1 - stop;
  return mirror;
}

}  // namespace hk::windows

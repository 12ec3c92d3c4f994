#pragma once

#include <optional>

#include "windows/tables.hpp"

namespace hk::windows {

inline constexpr int kMostStops = 2048;
inline constexpr int kNoStop = -1;

// One vehicle's day: a path through all stops, from stop 0 to the last. It leaves at earliest[0].
// A window bounds the start of service, and waiting is free. A closed tour has its depot twice.
struct Day {
  explicit Day(int stops);

  int size;
  Square<Cost> cost;
  Square<Time> time;  // includes the service at the first of the two stops
  Square<std::uint8_t> allowed;
  std::vector<Time> earliest, latest;
  std::vector<Edge> orders;  // u comes somewhere before v
  // The stops that each must be next to, on either side. The last stop stands for both ends.
  std::vector<std::vector<int>> ties;

  int last() const { return size - 1; }
  void tie(int a, int b);
  // Throws unless the numbers are small enough for exact sums.
  void check() const;

  // The stop that the ties force after `to` if it is reached from `from`, or kNoStop. Nothing if
  // they force two.
  std::optional<int> owed(int from, int to) const;
  // When the last stop is served, or nothing if the tour breaks a rule.
  std::optional<Time> finish(const Tour& tour) const;
  Cost length(const Tour& tour) const;
};

// The same day with time running backwards. Stop i becomes stop last - i.
Day mirrored(const Day& day);
Tour mirrored(const Tour& tour);

}  // namespace hk::windows

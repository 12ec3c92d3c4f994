#pragma once

#include <array>
#include <utility>

#include "support/types.hpp"

namespace hk {

// Each city's two neighbours in a tour, in any order; -1 for one that it lacks.
using Links = std::vector<std::array<int, 2>>;

inline void relink(Links& links, int city, int old, int fresh) {
  links[city][links[city][0] != old] = fresh;
}

// Appends the cities from `start` on, leaving by its link `side`, until the path ends or closes.
inline void follow_links(const Links& links, int start, int side, Tour& tour) {
  tour.push_back(start);
  for (int previous = start, city = links[start][side]; city >= 0 && city != start;) {
    tour.push_back(city);
    previous = std::exchange(city, links[city][0] ^ links[city][1] ^ previous);  // the other link
  }
}

}  // namespace hk

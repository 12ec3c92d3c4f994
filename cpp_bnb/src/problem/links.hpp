#pragma once

#include <array>
#include <vector>

namespace hk {

// Each city's two neighbours in a tour, in any order; -1 for one that it lacks.
using Links = std::vector<std::array<int, 2>>;

inline void relink(Links& links, int city, int old, int fresh) {
  links[city][links[city][0] != old] = fresh;
}

}  // namespace hk

#include "cuts/path_packing.hpp"

#include <algorithm>
#include <bit>

#include "support/types.hpp"

namespace hk {
namespace {

constexpr int kWidth = PathPacking::kMostVertices;
// A typedef, since Clang ignores the alignment in an alias.
typedef std::int16_t Shorts __attribute__((vector_size(2 * kWidth), aligned(2), may_alias));

HK_VECTORISED void fill_table(const std::int16_t* weights, unsigned sets, std::int16_t* onward) {
  *reinterpret_cast<Shorts*>(onward) = Shorts{};
  for (unsigned set = 1; set < sets; ++set) {
    Shorts best = {};
    for (unsigned rest = set; rest; rest &= rest - 1) {
      const int last = std::countr_zero(rest);
      const Shorts offer = *reinterpret_cast<const Shorts*>(weights + last * kWidth) +
                           onward[(set ^ (1u << last)) * kWidth + last];
      best = offer > best ? offer : best;
    }
    *reinterpret_cast<Shorts*>(onward + set * kWidth) = best;
  }
}

}  // namespace

int PathPacking::solve(const Weights& weights, int vertices) {
  const unsigned all = (1u << vertices) - 1;
  if (onward_.size() < all) onward_.resize(all);
  fill_table(reinterpret_cast<const std::int16_t*>(&weights), all,
             reinterpret_cast<std::int16_t*>(onward_.data()));
  work_ += all * vertices / 3;
  int best = 0;
  for (int last = 0; last < vertices; ++last)
    best = std::max<int>(best, onward_[all ^ (1u << last)].to[last]);
  return best;
}

std::vector<int> PathPacking::chain(const Weights& weights, int vertices) const {
  std::vector<int> order(vertices);
  unsigned set = (1u << vertices) - 1;
  for (int place = vertices - 1; place >= 0; --place) {
    int best = -1;
    for (unsigned rest = set; rest; rest &= rest - 1) {
      const int last = std::countr_zero(rest);
      const int step = place + 1 < vertices ? weights[last][order[place + 1]] : 0;
      const int total = onward_[set ^ (1u << last)].to[last] + step;
      if (total > best) best = total, order[place] = last;
    }
    set ^= 1u << order[place];
  }
  return order;
}

}  // namespace hk

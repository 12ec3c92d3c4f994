#include "cuts/domino_shape.hpp"

namespace hk {
namespace {

// In the form that has no equations: x(F) + sum of (x(delta(A + B)) + x(A:B)) >= 3 dominoes + 1.
// Its right side stays the same wherever the cities go.
[[gnu::always_inline]] inline int crossings(const DominoShape::Place& p,
                                            const DominoShape::Place& q) {
  const int across = std::popcount(p.either & q.either & (p.in_a ^ q.in_a));
  return std::popcount(p.either ^ q.either) + across +
         (((p.in_handle != q.in_handle) + across) & 1);
}

// Cloned for the sake of the instruction that counts bits.
HK_VECTORISED float crossing_flow(const DominoShape::Place* own, const FlowGraph::Arc* arcs,
                                  int size, const DominoShape::Place* places) {
  float total = 0;
  for (int i = 0; i < size; ++i)
    total += arcs[i].flow * static_cast<float>(crossings(*own, places[arcs[i].city]));
  return total;
}

}  // namespace

void DominoShape::load(const Inequality& inequality) {
  places_.clear();
  sizes_.clear();
  for (const int city : inequality.handle) places_.set(city, {0, 0, true});
  for (const auto& [a, b] : inequality.dominoes) {
    const std::uint64_t bit = std::uint64_t{1} << sizes_.size();
    sizes_.push_back({count(b), count(a)});
    for (const auto* half : {&a, &b}) {
      for (const int city : *half) {
        Place own = places_[city];
        own.either |= bit;
        if (half == &a) own.in_a |= bit;
        places_.set(city, own);
      }
    }
  }
}

Inequality DominoShape::inequality() const {
  Inequality found{{}, std::vector<Domino>(sizes_.size())};
  for (const int city : cities()) {
    const Place& own = places_[city];
    if (own.in_handle) found.handle.push_back(city);
    for (std::uint64_t rest = own.either; rest; rest &= rest - 1) {
      const int d = std::countr_zero(rest);
      (own.in_a >> d & 1 ? found.dominoes[d].a : found.dominoes[d].b).push_back(city);
    }
  }
  return found;
}

float DominoShape::slack() const {
  float total = 0;
  for (const int city : cities()) {
    const Place& own = places_[city];
    if (own == Place{}) continue;
    for (const auto [other, flow] : flows_[city]) {
      if (places_[other] == own || (other < city && places_[other] != Place{})) continue;
      total += flow * static_cast<float>(crossings(own, places_[other]));
    }
  }
  return total - static_cast<float>(3 * count(sizes_) + 1);
}

// No half may become empty, and no domino may take every city.
bool DominoShape::allows(const Place& from, const Place& to) const {
  const std::uint64_t changed = (from.either ^ to.either) | (from.in_a ^ to.in_a);
  for (std::uint64_t rest = changed; rest; rest &= rest - 1) {
    const int d = std::countr_zero(rest);
    if (from.either >> d & 1) {
      if (sizes_[d][from.in_a >> d & 1] == 1) return false;
    } else if (sizes_[d][0] + sizes_[d][1] + 1 >= places_.all_cities()) {
      return false;
    }
  }
  return true;
}

// With a small charge for each set that holds the city, since large sets make dense cuts.
float DominoShape::left_side_at(int city, const Place& place) const {
  const float sets = static_cast<float>(std::popcount(place.either)) + (place.in_handle ? 0.5f : 0);
  const std::span<const FlowGraph::Arc> arcs = flows_[city];
  return bulk_ * sets + crossing_flow(&place, arcs.data(), count(arcs), &places_[0]);
}

// The city may follow a neighbour with its dominoes, and change sides at the handle.
Move<DominoShape::Place> DominoShape::best_move(int city) const {
  const Place& own = places_[city];
  const float now = left_side_at(city, own);
  Move<Place> best;
  const auto consider = [&](const Place& place) {
    const float change = left_side_at(city, place) - now;
    if (change < best.change) best = {place, change};
  };
  consider({own.either, own.in_a, !own.in_handle});
  for (const auto [other, flow] : flows_[city]) {
    const Place& next = places_[other];
    if ((next.either == own.either && next.in_a == own.in_a) || flow < FlowGraph::kFaint) continue;
    if (!allows(own, next)) continue;
    consider(next);
    consider({next.either, next.in_a, !next.in_handle});
  }
  return best;
}

void DominoShape::put(int city, const Place& place) {
  const auto tally = [&](const Place& own, int change) {
    for (std::uint64_t rest = own.either; rest; rest &= rest - 1) {
      const int d = std::countr_zero(rest);
      sizes_[d][own.in_a >> d & 1] += change;
    }
  };
  tally(places_[city], -1);
  tally(place, 1);
  places_.set(city, place);
}

}  // namespace hk

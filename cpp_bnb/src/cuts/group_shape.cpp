#include "cuts/group_shape.hpp"

namespace hk {

int GroupShape::partner(int city) const {
  const int places = problem_.size() / 2;
  return !problem_.is_split() ? city : city < places ? city + places : city - places;
}

void GroupShape::load(const Inequality& inequality) {
  packing_ = packing_of(problem_, inequality.table);
  const int groups = count(packing_.chunk);
  places_.clear();
  sizes_.fill(0);
  sizes_[kOutside] = problem_.size();
  std::array<int, kOutside + 1> tolls = {};
  int heaviest = 1, total = -2 * packing_.most;
  for (int group = 0; group < groups; ++group) {
    for (const int city : packing_.chunk[group]) places_.set(city, {group});
    sizes_[group] = count(packing_.chunk[group]);
    sizes_[kOutside] -= sizes_[group];
    tolls[group] = gain_of_a_visit(packing_.weights, groups, group);
    total += 2 * tolls[group];
    heaviest = std::max<int>(heaviest, std::ranges::max(packing_.weights[group]));
  }
  const float unit = 1 / static_cast<float>(heaviest);
  right_side_ = unit * static_cast<float>(total);
  for (int from = 0; from <= kOutside; ++from) {
    for (int to = 0; to <= kOutside; ++to) {
      const int weight = from < groups && to < groups ? packing_.weights[from][to] : 0;
      const int step = from == to ? 0 : tolls[from] + tolls[to] - 2 * weight;
      steps_[from][to] = unit * static_cast<float>(step);
    }
  }
}

Inequality GroupShape::inequality() const {
  Packing moved{Chunk(packing_.chunk.size()), packing_.weights, packing_.most};
  for (const int city : cities()) {
    if (places_[city].group != kOutside) moved.chunk[places_[city].group].push_back(city);
  }
  return packing_inequality(problem_, moved);
}

float GroupShape::slack() const {
  float total = -right_side_;
  for (const int city : cities()) {
    const int group = places_[city].group;
    if (group == kOutside) continue;
    const bool departs = partner(city) <= city;
    for (const auto [other, flow] : flows_[city]) {
      const int next = places_[other].group;
      if (next != kOutside && other > city) continue;
      total += flow * (departs ? steps_[group][next] : steps_[next][group]);
    }
  }
  return total;
}

// Of the edges at the city and at its partner, if both were in this group.
float GroupShape::left_side_at(int city, int group) const {
  const auto [arrival, departure] = std::minmax({city, partner(city)});
  float total = group == kOutside ? 0 : bulk_;
  for (const auto [other, flow] : flows_[departure]) {
    if (other != arrival) total += flow * steps_[group][places_[other].group];
  }
  if (arrival == departure) return total;
  for (const auto [other, flow] : flows_[arrival]) {
    if (other != departure) total += flow * steps_[places_[other].group][group];
  }
  return total;
}

// To a neighbour's group. No group may become empty, and neither may the outside.
Move<GroupShape::Place> GroupShape::best_move(int city) const {
  const int own = places_[city].group;
  if (sizes_[own] <= (problem_.is_split() ? 2 : 1)) return {};
  unsigned groups = 0;
  for (const auto [other, flow] : flows_[city]) {
    if (flow > FlowGraph::kFaint) groups |= 1u << places_[other].group;
  }
  groups &= ~(1u << own);
  if (groups == 0) return {};
  const float now = left_side_at(city, own);
  Move<Place> best;
  for (; groups; groups &= groups - 1) {
    const int group = std::countr_zero(groups);
    const float change = left_side_at(city, group) - now;
    if (change < best.change) best = {{group}, change};
  }
  return best;
}

void GroupShape::put(int city, const Place& place) {
  for (const int own : {city, partner(city)}) {
    --sizes_[places_[own].group], ++sizes_[place.group];
    places_.set(own, place);
  }
}

}  // namespace hk

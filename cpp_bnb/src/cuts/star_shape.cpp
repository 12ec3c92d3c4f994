#include "cuts/star_shape.hpp"

namespace hk {
namespace {

std::uint64_t level_bit(int level) { return std::uint64_t{1} << level; }

// Even a tight tooth is charged a little, which keeps the weights small.
inline float charge(std::uint64_t levels, float slack) {
  return static_cast<float>(widest_gap(levels)) * (std::max(slack, 0.0f) + 0.01f);
}

}  // namespace

void StarShape::recount() {
  std::ranges::fill(teeth_, Span{});
  for (const int city : cities()) {
    const auto [level, tooth] = places_[city];
    if (tooth == kNoTooth) continue;
    Span& span = teeth_[tooth];
    span.levels |= level_bit(level);
    ++span.sizes[level];
    span.slack += 2 - flow_to_tooth(city, tooth);
  }
}

float StarShape::flow_to_tooth(int city, int tooth) const {
  float total = 0;
  for (const auto [other, flow] : flows_[city]) total += places_[other].tooth == tooth ? flow : 0;
  return total;
}

bool StarShape::load(const Inequality& inequality) {
  places_.clear();
  const Star& star = inequality.star;
  height_ = std::max(star.height, 1);
  for (const int city : inequality.handle) places_.set(city, {1});
  for (const auto [city, level] : star.levels) places_.set(city, {level});
  int teeth = 0;
  const auto join = [&](std::span<const int> cities) {
    for (const int city : cities) {
      if (places_[city].tooth == kNoTooth) places_.set(city, {places_[city].level, teeth});
    }
  };
  for (const Tooth& tooth : star.teeth) join(tooth.cities), ++teeth;
  for (const auto& [a, b] : inequality.dominoes) join(a), join(b), ++teeth;
  teeth_.resize(teeth);
  recount();
  const std::uint64_t ends = level_bit(0) | level_bit(height_);
  return teeth >= 3 && std::ranges::all_of(
                           teeth_, [&](const Span& span) { return (span.levels & ends) == ends; });
}

Inequality StarShape::inequality() const {
  Inequality found;
  if (height_ == 1) {
    found.dominoes.resize(teeth_.size());
    for (const int city : cities()) {
      const auto [level, tooth] = places_[city];
      if (level > 0) found.handle.push_back(city);
      if (tooth != kNoTooth)
        (level > 0 ? found.dominoes[tooth].a : found.dominoes[tooth].b).push_back(city);
    }
    return found;
  }
  found.star.height = height_;
  for (const Span& span : teeth_) found.star.teeth.push_back({{}, widest_gap(span.levels)});
  for (const int city : cities()) {
    const auto [level, tooth] = places_[city];
    if (level > 0) found.star.levels.push_back({city, level});
    if (tooth != kNoTooth) found.star.teeth[tooth].cities.push_back(city);
  }
  return found;
}

void StarShape::save(Snapshot& snapshot) const {
  snapshot.places.clear();
  for (const int city : cities()) {
    if (places_[city] != Place{}) snapshot.places.push_back({city, places_[city]});
  }
  snapshot.teeth = count(teeth_);
  snapshot.height = height_;
}

void StarShape::restore(const Snapshot& snapshot) {
  places_.clear();
  for (const auto& [city, place] : snapshot.places) places_.set(city, place);
  teeth_.resize(snapshot.teeth);
  height_ = snapshot.height;
  recount();
}

float StarShape::slack_of_teeth() const {
  float total = 0;
  for (const Span& span : teeth_)
    total += static_cast<float>(widest_gap(span.levels)) * std::max(span.slack, 0.0f);
  return total;
}

float StarShape::depth() const {
  float violation = static_cast<float>((count(teeth_) + 1) * height_) - slack_of_teeth();
  for (const int city : cities()) {
    const int level = places_[city].level;
    if (level == 0) continue;
    for (const auto [other, flow] : flows_[city])
      violation -= flow * static_cast<float>(std::max(level - places_[other].level, 0));
  }
  if (violation < 0) return violation;
  int weights = 0;
  for (const Span& span : teeth_) weights += widest_gap(span.levels);
  return violation * static_cast<float>(teeth_.size()) / static_cast<float>(weights);
}

// Puts a city of the tooth on the level `next`, which is beside its end. If that would leave the
// end without a city, the tooth takes in the neighbour that it has most flow with.
void StarShape::advance_tooth(int tooth, int end, int next) {
  constexpr float kLeastTie = 0.3f, kMostCharge = 1;
  int chosen = -1, outer = -1;
  float most_pull = -1, most_flow = kLeastTie;
  for (const int city : cities()) {
    if (places_[city] != Place{end, tooth}) continue;
    float pull = 0;
    for (const auto [other, flow] : flows_[city]) {
      if (places_[other].level != end) pull += flow;
      if (places_[other] != Place{end} || teeth_[tooth].sizes[end] > 1) continue;
      const float joining = flow_to_tooth(other, tooth);
      if (joining > most_flow) most_flow = joining, outer = other;
    }
    if (pull > most_pull) most_pull = pull, chosen = city;
  }
  const Span& span = teeth_[tooth];
  if (outer >= 0) {
    const float without = charge(span.levels, span.slack);
    const float with = charge(span.levels | level_bit(next), span.slack + 2 - 2 * most_flow);
    if (with > without + kMostCharge) return;
    put(outer, {end, tooth});
  }
  if (span.sizes[end] > 1) put(chosen, {next, tooth});
}

// Moves all levels from `lowest` up, which is not 0.
void StarShape::shift_levels(int lowest, int by) {
  for (const int city : cities()) {
    const auto [level, tooth] = places_[city];
    if (level >= lowest) places_.set(city, {level + by, tooth});
  }
  height_ += by;
  recount();
}

// The new handle starts as a copy of its neighbour.
void StarShape::add_handle(bool is_inner) {
  shift_levels(is_inner ? height_ : 1, 1);
  for (int tooth = 0; tooth < count(teeth_); ++tooth)
    advance_tooth(tooth, is_inner ? height_ : 0, is_inner ? height_ - 1 : 1);
}

// The one whose loss lowers the slack most, or hardly raises it. 0 if there is none.
int StarShape::idlest_handle() const {
  std::array<float, Star::kMaxHeight + 2> steps = {};  // of the flow across each handle's border
  for (const int city : cities()) {
    const int level = places_[city].level;
    for (const auto [other, flow] : flows_[city]) {
      const int below = places_[other].level;
      if (below < level) steps[below + 1] += flow, steps[level + 1] -= flow;
    }
  }
  int idlest = 0;
  float across = 0, most_gain = -0.01f;
  for (int handle = 1; handle <= height_; ++handle) {
    across += steps[handle];
    float gain = across - static_cast<float>(count(teeth_) + 1);
    for (const Span& span : teeth_) {
      const std::uint64_t lower = span.levels & (level_bit(handle) - 1);
      const std::uint64_t merged = lower | (span.levels - lower) >> 1;
      gain += charge(span.levels, span.slack) - charge(merged, span.slack);
    }
    if (gain > most_gain) most_gain = gain, idlest = handle;
  }
  return idlest;
}

void StarShape::drop_idle_handles() {
  while (height_ > 1) {
    const int handle = idlest_handle();
    if (handle == 0) return;
    shift_levels(handle, -1);
  }
}

// The city may take a neighbour's level or the next one towards it, and a neighbour's tooth.
Move<StarShape::Place> StarShape::best_move(int city) const {
  const Place own = places_[city];
  const bool is_alone = own.tooth != kNoTooth && teeth_[own.tooth].sizes[own.level] == 1;
  if (is_alone && (own.level == 0 || own.level == height_)) return {};  // its tooth ends there
  std::uint64_t levels = level_bit(own.level), teeth = 0;
  for (const auto [other, flow] : flows_[city]) {
    if (flow < FlowGraph::kFaint) continue;
    const auto [level, tooth] = places_[other];
    levels |= level_bit(level) | level_bit(own.level + (level > own.level) - (level < own.level));
    if (tooth != kNoTooth) teeth |= std::uint64_t{1} << tooth;
  }

  const auto at_level = [&](int level) {
    float total = level > 0 ? bulk_ / 2 : 0;
    for (const auto [other, flow] : flows_[city])
      total += flow * static_cast<float>(std::abs(level - places_[other].level));
    return total;
  };
  float leaving = -at_level(own.level);
  std::uint64_t left_levels = 0;  // of its own tooth without it
  float left_slack = 0;
  if (own.tooth != kNoTooth) {
    const Span& span = teeth_[own.tooth];
    left_levels = is_alone ? span.levels ^ level_bit(own.level) : span.levels;
    left_slack = span.slack - 2 + 2 * flow_to_tooth(city, own.tooth);
    leaving += charge(left_levels, left_slack) - charge(span.levels, span.slack) - bulk_;
  }

  Move<Place> best;
  std::array<float, Star::kMaxHeight + 1> changes;
  const auto consider = [&](Place place, float change) {
    if (change < best.change && place != own) best = {place, change};
  };
  for (std::uint64_t rest = levels; rest; rest &= rest - 1) {
    const int level = std::countr_zero(rest);
    changes[level] = leaving + at_level(level);
    consider({level}, changes[level]);
  }
  for (; teeth; teeth &= teeth - 1) {
    const int tooth = std::countr_zero(teeth);
    const std::uint64_t others = tooth == own.tooth ? left_levels : teeth_[tooth].levels;
    const float slack = tooth == own.tooth ? left_slack : teeth_[tooth].slack;
    const float joined = slack + 2 - 2 * flow_to_tooth(city, tooth);
    const float before = charge(others, slack) - bulk_;
    for (std::uint64_t rest = levels; rest; rest &= rest - 1) {
      const int level = std::countr_zero(rest);
      consider({level, tooth}, changes[level] + charge(others | level_bit(level), joined) - before);
    }
  }
  return best;
}

void StarShape::put(int city, const Place& place) {
  const auto tally = [&](const Place& own, int change) {
    if (own.tooth == kNoTooth) return;
    Span& span = teeth_[own.tooth];
    span.slack += static_cast<float>(change) * (2 - 2 * flow_to_tooth(city, own.tooth));
    span.sizes[own.level] += change;
    span.levels |= level_bit(own.level);
    if (span.sizes[own.level] == 0) span.levels ^= level_bit(own.level);
  };
  tally(places_[city], -1);
  tally(place, 1);
  places_.set(city, place);
}

}  // namespace hk

#include "windows/bounding.hpp"

#include <cmath>

#include "windows/separation.hpp"

namespace hk::windows {
namespace {

constexpr int kSampledArcs = 300;

Weight quantile(const std::vector<Weight>& sorted, double share) {
  return sorted[std::min(count(sorted) - 1, static_cast<int>(share * count(sorted)))];
}

}  // namespace

Opening plain_opening() { return {0 > 0, 3, 1.8, 0.42, 45}; }
Opening advised_opening() { return {true, 5, 2.5, 0.15, 0}; }

Bounding::Bounding(const TightDay& tight, StateGraph graph, Prices prices, const Opening& opening,
                   Control& control, std::uint64_t seed)
    : tight_(tight),
      opening_(opening),
      control_(control),
      graph_(std::move(graph)),
      weights_(tight),
      memory_(tight, opening.neighbours),
      random_(seed),
      depth_(11.f),
      temperature_(opening.temperature * tight.typical_cost) {
  for (int i = 0; i < tight.day.last(); ++i) {
    Cost dearest = -kMaxCost;
    for (const int j : tight.successors[i]) dearest = std::max(dearest, tight.day.cost[i][j]);
    longest_ += dearest;
  }
  set_prices(std::move(prices));
}

void Bounding::set_prices(Prices prices) {
  prices_ = std::move(prices);
  weights_.set(tight_, prices_);
  weigh();
}

void Bounding::weigh() {
  lightest_ = graph_.weigh_ahead(weights_);
  bound_ = std::max(bound_, weights_.cost_bound(lightest_));
  work += graph_.arcs() + 4 * graph_.states();
}

double Bounding::level() const {
  if (lightest_ >= kInfiniteWeight) return kInfinity;
  return static_cast<double>(lightest_ + weights_.constant) / static_cast<double>(weights_.one);
}

// The exact search has to pass all walks within the gap. At this temperature those are the likely
// walks, so the climb makes them few rather than only lifting the lightest.
void Bounding::cool(Cost wanted) {
  const double gap = static_cast<double>(wanted) + 1 - level();
  const double matching = std::min(1.8 * gap / tight_.size(), 0.16 * tight_.typical_cost);
  temperature_ = std::clamp(matching, temperature_ * 0.39, temperature_);
  // Where groups of stops lie far apart, the prices have far to go, and need longer steps.
  if (wanted < longest_) temperature_ = std::max(temperature_, 0.4 * gap / tight_.size());
  temperature_ = std::max(temperature_, 0.017 * tight_.typical_cost);
}

void Bounding::learn_from(const SoftWalks& walks) {
  const Work affordable = walks.work / (350 * tight_.size());
  std::vector<Tour> drawn(std::clamp<Work>(affordable, 20, 268));
  for (Tour& walk : drawn) walk = walks.draw(random_);
  memory_.learn(drawn);
  work += walks.work + 40 * std::ssize(drawn) * tight_.size();
  evaluations += walks.evaluations;
}

std::vector<double> Bounding::look() {
  if (lightest_ >= kInfiniteWeight) return {};
  ++looks_;
  SoftWalks walks(graph_, tight_, weights_, temperature_, depth_);
  const std::vector<double> no_shift(prices_.values.size());
  std::vector<double> excess(no_shift.size());
  walks.evaluate(prices_.cuts, no_shift, excess);
  learn_from(walks);
  excess.resize(tight_.size());
  for (double& part : excess) part = -part;
  return excess;
}

void Bounding::climb(Cost wanted, bool adds_cuts) {
  if (bound_ > wanted) return;
  const bool is_first = climbs_++ == 0;
  const bool is_opening = is_first && opening_.evaluations > 0;
  if (!is_opening) cool(wanted);
  SoftWalks walks(graph_, tight_, weights_, temperature_, depth_);
  const double radius = is_opening ? 9.3 * tight_.typical_cost : 200.0 * temperature_;
  const std::vector<double> start = prices_.values;
  const double start_level = level();
  Ascent ascent(walks, prices_, radius);
  work += ascent.climb(is_opening ? opening_.evaluations : 6, random_, control_);
  if (adds_cuts && !is_opening) {
    const int known = count(prices_.cuts);
    work += separate(tight_, walks, prices_, control_);
    if (count(prices_.cuts) > known) work += ascent.climb(9, random_, control_);
  }
  learn_from(walks);
  weights_.set(tight_, prices_);
  weigh();
  // The lightest walk is never below the smoothed bound, unless it takes arcs that were left out.
  if (level() < start_level + ascent.value()) {
    depth_ *= 2;
    step_back(start, start_level + ascent.first_value());
  }
  prices_.retire_cuts();

  if (!is_first) {
    const double closed = (level() - last_level_) / (static_cast<double>(wanted) + 1 - last_level_);
    pace_ = 0.3 * std::min(pace_, 0.5) + 0.7 * std::max(0.0, closed);
  }
  last_level_ = level();
}

// Towards the prices at the start of a climb, until the bound is back at this level.
void Bounding::step_back(const std::vector<double>& start, double least_level) {
  for (const double kept : {0.5, 0.5, 0.0}) {
    if (level() >= least_level) return;
    for (int i = 0; i < count(prices_.values); ++i) {
      const double first = i < count(start) ? start[i] : 0;
      prices_.values[i] = first + kept * (prices_.values[i] - first);
    }
    weights_.set(tight_, prices_);
    weigh();
  }
}

void Bounding::refine(Cost wanted, std::int64_t most_bytes) {
  if (bound_ > wanted) return;
  graph_.weigh_behind(weights_);
  const Weight limit = std::min(weights_.limit(wanted), kHeaviestPath);
  std::vector<Weight> sample = graph_.sample_arcs(weights_, kSampledArcs);
  const double sampled = count(sample);
  std::erase_if(sample, [&](Weight path) { return path > limit; });
  if (sample.empty()) sample.push_back(limit);
  const double kept_bytes = count(sample) / sampled * static_cast<double>(graph_.bytes());
  const double room = static_cast<double>(most_bytes) / kept_bytes;
  const double growth = std::min(room, refinements_ == 0 ? opening_.growth : 2.4);
  const double share = std::min(0.1 * std::pow(1.5, refinements_), 0.28);
  ++refinements_;
  const Weight hot = growth > 1.1 ? quantile(sample, share) - lightest_ : -1;
  const Weight relevant = quantile(sample, share * 0.086);
  work += 4 * graph_.arcs();
  windows::refine(graph_, tight_, weights_, memory_, {limit, hot, relevant, growth}, control_);
  if (control_.reason()) return;
  work += 12 * graph_.arcs() + 60 * graph_.states();
  weigh();
}

}  // namespace hk::windows

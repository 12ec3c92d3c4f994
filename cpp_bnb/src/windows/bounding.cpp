#include "windows/bounding.hpp"

#include <cmath>

#include "windows/separation.hpp"

namespace hk::windows {
namespace {

constexpr double kHeat = 1.8;  // the temperature, in gaps for each stop
constexpr double kLeastHeat = 0.4;
constexpr double kWarmest = 0.13;  // in typical costs
constexpr double kColdest = 0.017;
constexpr double kFastestCooling = 0.39;  // from one round to the next
constexpr float kFirstDepth = 11.f;       // in temperatures; see SoftWalks
constexpr double kOpeningRadius = 9.3;    // in typical costs; see Ascent
constexpr double kRadius = 200.0;         // in temperatures
constexpr int kEvaluationsBeforeCuts = 9;
constexpr int kEvaluationsAfterCuts = 13;
constexpr int kWorkPerDrawnStep = 350;  // of the climb, for the walks that Memory learns from
constexpr int kLeastDrawn = 20;
constexpr int kMostDrawn = 350;
constexpr double kGrowth = 2.1;          // of the graph in a refinement, at most
constexpr double kFirstHotShare = 0.14;  // of the arcs; see RefinementPlan
constexpr double kHotShareGrowth = 2.0;
constexpr double kMostHotShare = 0.28;
constexpr double kRelevantShare = 0.06;  // of the hot arcs

constexpr int kSampledArcs = 300;

Weight quantile(const std::vector<Weight>& sorted, double share) {
  return sorted[std::min(count(sorted) - 1, static_cast<int>(share * count(sorted)))];
}

}  // namespace

Opening plain_opening() { return {.growth = 1.8, .temperature = 0.42, .evaluations = 45}; }

Opening advised_opening() { return {.growth = 1.6, .temperature = 0.15, .evaluations = 0}; }

Bounding::Bounding(const TightDay& tight, StateGraph graph, Prices prices, Control& control,
                   std::uint64_t seed)
    : tight_(tight),
      control_(control),
      graph_(std::move(graph)),
      weights_(tight),
      memory_(tight),
      random_(seed),
      depth_(kFirstDepth) {
  for (int i = 0; i < tight.day.last(); ++i) {
    Cost dearest = -kMaxCost;
    for (const int j : tight.successors[i]) dearest = std::max(dearest, tight.day.cost[i][j]);
    longest_ += dearest;
  }
  set_prices(std::move(prices));
}

void Bounding::begin(const Opening& opening) {
  opening_ = opening;
  temperature_ = opening.temperature * tight_.typical_cost;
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
  const double matching = std::min(kHeat * gap / tight_.size(), kWarmest * tight_.typical_cost);
  temperature_ = std::clamp(matching, temperature_ * kFastestCooling, temperature_);
  // Where groups of stops lie far apart, the prices have far to go, and need longer steps.
  if (wanted < longest_) temperature_ = std::max(temperature_, kLeastHeat * gap / tight_.size());
  temperature_ = std::max(temperature_, kColdest * tight_.typical_cost);
}

void Bounding::learn_from(const SoftWalks& walks) {
  const Work affordable = walks.work / (kWorkPerDrawnStep * tight_.size());
  std::vector<Tour> drawn(std::clamp<Work>(affordable, kLeastDrawn, kMostDrawn));
  for (Tour& walk : drawn) walk = walks.draw(random_);
  memory_.learn(drawn);
  work += walks.work + 40 * std::ssize(drawn) * tight_.size();
  evaluations += walks.evaluations;
}

std::vector<double> Bounding::look() {
  if (lightest_ >= kInfiniteWeight) return {};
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
  const double radius = is_opening ? kOpeningRadius * tight_.typical_cost : kRadius * temperature_;
  const std::vector<double> start = prices_.values;
  const double start_level = level();
  Ascent ascent(walks, prices_, radius);
  work +=
      ascent.climb(is_opening ? opening_.evaluations : kEvaluationsBeforeCuts, random_, control_);
  if (adds_cuts && !is_opening && !control_.stopped()) {
    const int known = count(prices_.cuts);
    work += separate(tight_, walks, prices_, control_);
    if (count(prices_.cuts) > known) work += ascent.climb(kEvaluationsAfterCuts, random_, control_);
  }
  if (control_.stopped()) return;  // each pass over a large graph takes long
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
  const double growth =
      std::min(room, climbs_ == 0 || refinements_ == 0 ? opening_.growth : kGrowth);
  const double share =
      std::min(kFirstHotShare * std::pow(kHotShareGrowth, refinements_), kMostHotShare);
  ++refinements_;
  const Weight hot = growth > 1.1 ? quantile(sample, share) - lightest_ : -1;
  const Weight relevant = quantile(sample, share * kRelevantShare);
  work += 4 * graph_.arcs();
  if (control_.stopped()) return;
  windows::refine(graph_, tight_, weights_, memory_, {limit, hot, relevant, growth}, control_);
  if (control_.reason()) return;
  work += 12 * graph_.arcs() + 60 * graph_.states();
  weigh();
}

}  // namespace hk::windows

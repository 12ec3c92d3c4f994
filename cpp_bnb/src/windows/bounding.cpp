#include "windows/bounding.hpp"

#include <cmath>

#include "windows/separation.hpp"

namespace hk::windows {
namespace {

constexpr int kSampledArcs = 1000;

Weight quantile(const std::vector<Weight>& sorted, double share) {
  return sorted[std::min(count(sorted) - 1, static_cast<int>(share * count(sorted)))];
}

}  // namespace

Bounding::Bounding(const TightDay& tight, StateGraph graph, Prices prices, Control& control,
                   std::uint64_t seed)
    : tight_(tight),
      control_(control),
      graph_(std::move(graph)),
      prices_(std::move(prices)),
      weights_(tight),
      memory_(tight),
      random_(seed),
      temperature_(0.3 * tight.typical_cost),
      hot_share_(0.05) {
  weights_.set(tight_, prices_);
  weigh();
}

void Bounding::weigh() {
  lightest_ = graph_.weigh_ahead(weights_);
  bound_ = std::max(bound_, weights_.cost_bound(lightest_));
  work += graph_.arcs() + 4 * graph_.states();
}

double Bounding::gap(Cost wanted) const {
  const double known = static_cast<double>(weights_.limit(wanted + 1) - lightest_) / weights_.one;
  return std::min(known, 0.2 * tight_.size() * tight_.typical_cost);
}

Weight Bounding::above_lightest(double cost) const {
  const double weight = cost * static_cast<double>(weights_.one);
  return std::min(lightest_ + static_cast<Weight>(std::min(weight, 0x1p61)), kHeaviestPath);
}

void Bounding::climb(Cost wanted) {
  if (bound_ > wanted) return;
  const bool is_first = climbs_++ == 0;
  graph_.weigh_behind(weights_);
  const double arcs = static_cast<double>(graph_.arcs());
  const double share = std::min(is_first ? 1.0 : 1.0, 3e6 / arcs);
  if (!is_first) {
    const double matching = 1.0 * gap(wanted) / tight_.size();
    temperature_ = std::clamp(matching, temperature_ * 0.4, temperature_);
    temperature_ = std::max(temperature_, 0.01 * tight_.typical_cost);
  }
  Weight limit = quantile(graph_.sample_arcs(weights_, kSampledArcs), share);
  limit = std::clamp(limit, above_lightest(6.0 * temperature_), kHeaviestPath);
  const double depth = static_cast<double>(limit - lightest_) / weights_.one;
  SoftWalks walks(graph_, weights_, limit, temperature_);
  work += 3 * graph_.arcs() + 5 * walks.work_of_evaluation();

  const double radius = is_first ? 10.0 * tight_.typical_cost : 0.3 * depth;
  Ascent ascent(walks, prices_, std::max(radius, temperature_));
  const Work before = work;
  work += ascent.climb(is_first ? 20 : 10, control_);
  for (int pass = 0; pass < 1 && climbs_ > 1; ++pass) {
    const int known = count(prices_.cuts);
    work += separate(tight_, walks, prices_, control_);
    if (count(prices_.cuts) == known) break;
    work += ascent.climb(15, control_);
  }
  const int drawn = std::clamp<Work>((work - before) / (300 * tight_.size()), 20, 300);
  std::vector<Tour> drawn_walks(drawn);
  for (Tour& walk : drawn_walks) walk = walks.draw(random_);
  memory_.learn(drawn_walks);
  work += 40 * drawn * tight_.size();

  prices_.retire_cuts();
  weights_.set(tight_, prices_);
  weigh();
}

void Bounding::refine(Cost wanted, std::int64_t most_bytes) {
  if (bound_ > wanted) return;
  graph_.weigh_behind(weights_);
  const Weight limit = std::min(weights_.limit(wanted), kHeaviestPath);
  std::vector<Weight> sample = graph_.sample_arcs(weights_, kSampledArcs);
  const double sampled = count(sample);
  std::erase_if(sample, [&](Weight path) { return path > limit; });
  const double kept = (count(sample) + 1) / sampled;
  sample.push_back(limit);
  const double kept_arcs = kept * static_cast<double>(graph_.arcs());
  const double room =
      static_cast<double>(most_bytes) / (kept * static_cast<double>(graph_.bytes()));
  const bool splits = room > 1.5;
  const Weight hot = splits ? quantile(sample, hot_share_) : lightest_ - 1;
  const Weight relevant = quantile(sample, hot_share_ * 4.0);
  work += 4 * graph_.arcs();
  windows::refine(graph_, tight_, weights_, memory_, {limit, hot, relevant, std::min(room, 2.5)},
                  control_);
  if (control_.reason()) return;
  work += 12 * graph_.arcs() + 60 * graph_.states();
  weigh();
  const double growth = static_cast<double>(graph_.arcs()) / kept_arcs;
  const double change = (1.5 - 0.8) / std::max(growth - 0.8, 0.01);
  if (splits) hot_share_ = std::clamp(hot_share_ * std::clamp(change, 0.3, 2.0), 0.002, 0.5);
}

}  // namespace hk::windows

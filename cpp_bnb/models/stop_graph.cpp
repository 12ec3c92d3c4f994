#include "stop_graph.hpp"

#include <cmath>

#include "soft_assignment.hpp"
#include "support/smallest.hpp"
#include "windows/prices.hpp"

namespace hk {
namespace {

// Nearly value / scale while that is small, and never beyond 2.
float squashed(double value, double scale) {
  return static_cast<float>(2 * value / (2 * scale + std::abs(value)));
}

class StopDescriber {
 public:
  explicit StopDescriber(const windows::TightDay& tight)
      : tight_(tight), day_(tight.day), assignment_(tight), arcs_in_(tight.size()) {
    double driven = 0, flow = 0;
    for (int i = 0; i < day_.size; ++i) {
      for (const int j : tight.successors[i]) {
        const float share = assignment_.flow(i, j);
        driven += share * static_cast<double>(day_.time[i][j]);
        flow += share;
        ++arcs_in_[j];
        if (i > 0 && j < day_.last()) least_cost_ = std::min(least_cost_, cost(i, j));
      }
    }
    if (least_cost_ == kInfinity) least_cost_ = 0;
    has_times_ = driven > 0;
    leg_ = has_times_ ? driven / flow : 1;
  }

  const SoftAssignment& assignment() const { return assignment_; }

  // Each inner stop's value less their mean, in typical costs. The bound ignores a common shift.
  template <class Value>
  std::vector<float> centred(Value value) const {
    double mean = 0;
    for (int i = 1; i < day_.last(); ++i) mean += value(i) / (day_.size - 2);
    std::vector<float> values(day_.size);
    for (int i = 1; i < day_.last(); ++i) {
      values[i] = static_cast<float>((value(i) - mean) / tight_.typical_cost);
    }
    return values;
  }

  Table stops(const std::vector<float>& start) const {
    const std::vector<float> prices = centred([&](int i) { return assignment_.price(i); });
    const double size = day_.size;
    const auto horizon = static_cast<double>(day_.latest.back() - day_.earliest[0]);
    Table table(day_.size, StopGraph::kStopFeatures);
    for (int i = 0; i < day_.size; ++i) {
      const auto width = static_cast<double>(day_.latest[i] - day_.earliest[i]);
      const double positions = count(tight_.urgent[i]) + 1;
      const std::array<float, StopGraph::kStopFeatures> features{
          squashed(start[i], 0.7),
          squashed(prices[i], 1),
          squashed(width, 10 * leg_),
          squashed(width, positions * leg_),
          squashed(positions, 12) - 1,
          static_cast<float>(positions / size),
          static_cast<float>(2 * middle(i) / size - 1),
          squashed(count(tight_.successors[i]), 10) - 1,
          squashed(arcs_in_[i], 10) - 1,
          squashed(horizon, size * leg_),
          squashed(size, 30) - 1,
          static_cast<float>(has_times_),
          static_cast<float>(i == 0),
          static_cast<float>(i == day_.last())};
      std::ranges::copy(features, table[i]);
    }
    return table;
  }

  StopGraph::Side side(bool is_outward) const {
    const int links = day_.size * StopGraph::kLinks;
    StopGraph::Side side{std::vector<int>(links), std::vector<float>(links),
                         Table(links, StopGraph::kLinkFeatures)};
    for (int stop = 0; stop < day_.size; ++stop) {
      Smallest<float> likeliest(StopGraph::kLinks + 1);
      for (int peer = 0; peer < day_.size; ++peer) {
        const float odds = is_outward ? assignment_.odds(stop, peer) : assignment_.odds(peer, stop);
        if (odds > 0) likeliest.offer(-odds, peer);
      }
      const auto found = static_cast<int>(likeliest.end() - likeliest.begin());
      const float left_out = found > StopGraph::kLinks ? likeliest.cutoff() : 0;
      for (int k = 0; k < StopGraph::kLinks; ++k) {
        const int link = stop * StopGraph::kLinks + k;
        side.peers[link] = stop;
        if (k >= found) continue;
        const auto [value, peer] = likeliest.begin()[k];
        side.peers[link] = peer;
        side.strengths[link] = 1 - left_out / value;
        std::ranges::copy(is_outward ? arc(stop, peer) : arc(peer, stop), side.features[link]);
      }
    }
    return side;
  }

 private:
  double cost(int from, int to) const { return static_cast<double>(day_.cost[from][to]); }
  double middle(int stop) const {
    return (tight_.first_position[stop] + tight_.last_position(stop)) / 2.0;
  }

  std::array<float, StopGraph::kLinkFeatures> arc(int i, int j) const {
    const double typical = tight_.typical_cost;
    const windows::Time leg = day_.time[i][j];
    const auto spare = [&](windows::Time at_i, windows::Time at_j) {
      return static_cast<double>(at_j - at_i - leg);
    };
    const bool has_reverse = assignment_.odds(j, i) > 0;
    return {squashed(assignment_.reduced_cost(i, j), typical),
            has_reverse ? squashed(assignment_.reduced_cost(j, i), typical) : 2,
            3 * assignment_.flow(i, j),
            3 * assignment_.flow(j, i),
            squashed(cost(i, j) - least_cost_, 2 * typical) - 0.5f,
            squashed(static_cast<double>(leg), leg_) - 0.5f,
            squashed(spare(day_.earliest[i], day_.latest[j]), 5 * leg_) - 1,
            squashed(std::max(spare(day_.latest[i], day_.earliest[j]), 0.0), leg_),
            squashed(spare(day_.earliest[i], day_.earliest[j]), 4 * leg_),
            squashed(spare(day_.latest[i], day_.latest[j]), 4 * leg_),
            2 * position_overlap(tight_, i, j) - 1,
            squashed(middle(j) - middle(i) - 1, 5),
            static_cast<float>(windows::has(tight_.before[j], i))};
  }

  const windows::TightDay& tight_;
  const windows::Day& day_;
  const SoftAssignment assignment_;
  std::vector<int> arcs_in_;
  double least_cost_ = kInfinity, leg_;
  bool has_times_;
};

}  // namespace

StopGraph::StopGraph(const windows::TightDay& tight)
    : first_position(tight.first_position), first_prices(windows::first_prices(tight).values) {
  const StopDescriber describer(tight);
  const SoftAssignment& assignment = describer.assignment();
  start = describer.centred([&](int i) { return assignment.price(i) - first_prices[i]; });
  stop_features = describer.stops(start);
  successors = describer.side(true);
  predecessors = describer.side(false);
  for (int i = 0; i < tight.size(); ++i) last_position.push_back(tight.last_position(i));
  floor = assignment.floor();
}

}  // namespace hk

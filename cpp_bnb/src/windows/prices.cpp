#include "windows/prices.hpp"

#include <cmath>

namespace hk::windows {
namespace {

constexpr int kMostIdleRounds = 2;
constexpr Weight kFinestFraction = Weight{1} << 24;

// No sum of this much for each stop comes near an overflow.
Weight most_price(int stops) { return (Weight{1} << 58) / stops; }

}  // namespace

void Prices::add_cut(ArcCut cut) {
  cuts.push_back(std::move(cut));
  values.push_back(0);
}

void Prices::retire_cuts() {
  const int first = stops();
  int kept = 0;
  for (int c = 0; c < count(cuts); ++c) {
    cuts[c].idle_rounds = values[first + c] > 0 ? 0 : cuts[c].idle_rounds + 1;
    if (cuts[c].idle_rounds > kMostIdleRounds) continue;
    values[first + kept] = values[first + c];
    std::swap(cuts[kept++], cuts[c]);
  }
  cuts.resize(kept);
  values.resize(first + kept);
}

Prices first_prices(const TightDay& tight) {
  const int size = tight.size();
  std::vector<double> cheapest_in(size, kInfinity), values(size, 0);
  for (int i = 0; i < size; ++i) {
    for (const int j : tight.successors[i]) {
      cheapest_in[j] = std::min(cheapest_in[j], static_cast<double>(tight.day.cost[i][j]));
    }
  }
  for (int i = 1; i < size - 1; ++i) {
    if (cheapest_in[i] == kInfinity) continue;
    double cheapest_out = kInfinity;
    for (const int j : tight.successors[i]) {
      const double reduced = static_cast<double>(tight.day.cost[i][j]) - cheapest_in[j];
      cheapest_out = std::min(cheapest_out, reduced);
    }
    values[i] = cheapest_in[i] + cheapest_out;
  }
  return {values, {}};
}

Weights::Weights(const TightDay& tight) : arc(tight.size()) {
  Cost largest = 1 + tight.longest_wait / tight.size();
  for (int i = 0; i < tight.size(); ++i) {
    for (const int j : tight.successors[i]) {
      largest = std::max(largest, std::abs(tight.day.cost[i][j]));
    }
  }
  one = std::clamp(most_price(tight.size()) / 16 / largest, Weight{1}, kFinestFraction);
}

void Weights::set(const TightDay& tight, const Prices& prices) {
  const int size = tight.size();
  const auto fixed = [&](double price, Weight least, Weight most) {
    const double scaled = price * static_cast<double>(one);
    if (!(std::abs(scaled) < 0x1p60)) return Weight{0};
    return std::clamp(static_cast<Weight>(scaled), least, most);
  };
  const Weight most = most_price(size);
  std::vector<Weight> of_stop(size, 0);
  constant = 0;
  for (int j = 1; j < size - 1; ++j) constant += of_stop[j] = fixed(prices.values[j], -most, most);
  for (int i = 0; i < size; ++i) {
    for (const int j : tight.successors[i]) arc[i][j] = tight.day.cost[i][j] * one - of_stop[j];
  }
  Weight left_for_cuts = most;
  for (int c = 0; c < count(prices.cuts); ++c) {
    const Weight price = fixed(prices.values[size + c], 0, left_for_cuts);
    if (price == 0) continue;
    left_for_cuts -= price;
    constant += price;
    for (const int a : prices.cuts[c].arcs) arc.cells[a] -= price;
  }
}

Cost Weights::cost_bound(Weight arcs) const {
  if (arcs >= kInfiniteWeight) return kInfiniteWeight;
  const Weight total = arcs + constant;
  return total / one + (total % one > 0);
}

Weight Weights::limit(Cost cost) const {
  const Cost most = (Weight{1} << 61) / one;
  return std::clamp(cost, -most, most) * one - constant;
}

}  // namespace hk::windows

#include "cuts/cut_pool.hpp"

#include <cmath>

namespace hk {

void CutPool::retire(const PricedCut& priced) {
  constexpr std::size_t kMostBytes = 32'000'000;
  const std::shared_ptr<const Inequality>& own = priced.cut->inequality;
  if (!priced.had_price || own->is_subtour() || !members_.insert(own.get()).second) return;
  retired_.push_back({own, priced.sketch});
  bytes_ += own->bytes();
  while (count(retired_) > tuning_.pool_per_city * count(sketches_) || bytes_ > kMostBytes) {
    std::swap(retired_[random_.below(count(retired_))], retired_.back());
    members_.erase(retired_.back().inequality.get());
    bytes_ -= retired_.back().inequality->bytes();
    retired_.pop_back();
  }
}

void CutPool::sketch_cities(const FlowGraph& flows) {
  for (int city = 0; city < count(sketches_); ++city) {
    double total = 0;
    for (const auto [other, flow] : flows[city])
      total += flow * (2 * Random(scramble(city) + other).uniform() - 1);
    sketches_[city] = static_cast<float>(total);
  }
}

// Draws whether the cut becomes a seed, and if so renews its sketch. The chance is the sketch's
// change over `enough`, for a cut of 16 cities. Noise moves a larger cut's sketch further, so that
// needs more.
bool CutPool::draw_as_seed(const Inequality& cut, float& sketch, double enough) {
  float now = 0;
  int size = 0;
  const auto add = [&](std::span<const int> cities) {
    for (const int city : cities) now += sketches_[city];
    size += count(cities);
  };
  for (const auto& [a, b] : cut.dominoes) add(a), add(b);
  for (const Tooth& tooth : cut.star.teeth) add(tooth.cities);
  for (const auto& group : cut.table.groups) add(group);
  work_ += 40 + size;
  if (std::abs(now - sketch) < enough * random_.uniform() * std::sqrt(size / 16.0)) return false;
  sketch = now;
  return true;
}

std::vector<CutPool::Seed> CutPool::choose_seeds(Node& node, const FlowGraph& flows) {
  sketch_cities(flows);
  std::vector<Seed> seeds;
  for (PricedCut& priced : node.cuts) {
    const std::shared_ptr<const Inequality>& own = priced.cut->inequality;
    if (!priced.had_price || own->is_subtour()) continue;
    if (draw_as_seed(*own, priced.sketch, tuning_.priced_change)) seeds.push_back({own, false});
  }
  for (auto& [own, sketch] : retired_) {
    if (draw_as_seed(*own, sketch, tuning_.retired_change)) seeds.push_back({own, true});
  }
  return seeds;
}

}  // namespace hk

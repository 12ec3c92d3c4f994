#include "windows/ng_tours.hpp"

#include <stdexcept>

namespace hk::windows {
namespace {

constexpr std::int64_t kMostGraphBytes = 400 << 20;
constexpr Cost kAnyCost = kHeaviestPath;
constexpr int kRefinements = 2, kClimbs = 5;

}  // namespace

NgTours::NgTours(const Day& day) {
  Control control(kInfinity);
  tight_ = tighten(day, control);
  if (!tight_) return;
  auto graph = graph_of_positions(*tight_, kMostGraphBytes / 4, control);
  if (!graph) throw std::invalid_argument("the day has too many stops that come in any order");
  graph_ = std::move(*graph);
}

NgTours::Value NgTours::evaluate(std::span<const double> prices) const {
  if (!tight_) return {kInfinity, std::vector<double>(prices.size())};
  if (count(prices) != tight_->size()) throw std::invalid_argument("each stop needs one price");
  Control control(kInfinity);
  Bounding bounding(*tight_, graph_, {{prices.begin(), prices.end()}, {}}, control, 0);
  bounding.begin(advised_opening());
  std::vector<double> excess;
  for (int round = 0; round < kRefinements; ++round) {
    bounding.refine(kAnyCost, kMostGraphBytes);
    excess = bounding.look();
  }
  excess.resize(prices.size());
  return {bounding.level(), excess};
}

std::vector<double> NgTours::best_prices() const {
  Control control(kInfinity);
  Bounding bounding(tight_.value(), graph_, first_prices(*tight_), control, 0);
  bounding.begin(plain_opening());
  double best = -kInfinity;
  std::vector<double> best_prices;
  for (int round = 0; round < kClimbs; ++round) {
    if (round > 0) bounding.refine(kAnyCost, kMostGraphBytes);
    bounding.climb(kAnyCost, false);
    const double bound = evaluate(bounding.prices().values).bound;
    if (bound > best) best = bound, best_prices = bounding.prices().values;
  }
  return best_prices;
}

}  // namespace hk::windows

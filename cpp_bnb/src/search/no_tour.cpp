#include "search/no_tour.hpp"

#include <algorithm>
#include <cmath>

#include "trees/complete_pricing.hpp"

namespace hk {
namespace {

// Moves the median to zero, which changes no bound, and the farthest entry to 1 or -1.
std::vector<double> centred(std::span<const double> direction) {
  std::vector<double> shares(direction.begin(), direction.end());
  std::ranges::sort(shares);
  const double median = shares[shares.size() / 2];
  const double farthest = std::max({median - shares.front(), shares.back() - median, 1.0});
  for (int city = 0; city < count(shares); ++city)
    shares[city] = (direction[city] - median) / farthest;
  return shares;
}

}  // namespace

bool rules_out_tours(Context& context, ProofLog& proof, std::span<const double> direction) {
  const Costs& costs = context.problem.costs();
  if (costs.size() > kHuge) return false;  // the sums could overflow
  const Weight longest = costs.size() * context.units.weight(costs.largest());
  const std::vector<double> shares = centred(direction);
  CompletePricing pricing(context, false);
  for (const int levels : {2, 1, 1024}) {
    std::vector<Weight> theta;
    for (const double share : shares)
      theta.push_back(std::llround(share * levels) * (CompletePricing::kMostExact / levels));
    const std::optional<Weight> bound = pricing.evaluate_exactly(theta);
    if (!bound) return false;
    if (*bound <= longest) continue;
    proof.exact_bound(ProofLog::kRoot, theta);
    return true;
  }
  return false;
}

}  // namespace hk

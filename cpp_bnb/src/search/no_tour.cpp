#include "search/no_tour.hpp"

#include "trees/complete_pricing.hpp"

namespace hk {

bool rules_out_tours(Context& context, ProofLog& proof, std::span<const double> direction) {
  const Costs& costs = context.problem.costs();
  const Units& units = context.units;
  const Weight shortest = costs.size() * units.weight(costs.smallest());
  const Weight longest = costs.size() * units.weight(costs.largest());
  const Weight length = std::min(longest - shortest + units.one, CompletePricing::kMostExact);
  std::vector<Weight> theta;
  for (const double sign : direction) theta.push_back(static_cast<Weight>(sign) * length);
  const std::optional<Weight> bound = CompletePricing(context, false).evaluate_exactly(theta);
  if (!bound || *bound <= longest) return false;
  proof.exact_bound(ProofLog::kRoot, theta);
  return true;
}

}  // namespace hk

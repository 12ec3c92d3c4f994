#include "search/certificate.hpp"

#include "trees/complete_pricing.hpp"
#include "trees/plain_multipliers.hpp"

namespace hk {

Certificate priced_certificate(const Units& units, std::span<const double> theta,
                               std::span<const PricedCut> cuts, Weight bound) {
  const auto cost = [&](Weight weight) { return units.cost(static_cast<double>(weight)); };
  const ExactMultipliers exact = plain_multipliers(theta, cuts, units);
  Certificate certificate{cost(bound), {}, {}};
  for (const Weight value : exact.theta) certificate.theta.push_back(cost(value));
  for (int k = 0; k < count(cuts); ++k) {
    if (exact.prices[k] > 0)
      certificate.cuts.push_back({cost(exact.prices[k]), cuts[k].cut->inequality});
  }
  return certificate;
}

std::optional<Certificate> certify(Context& context, const Node& root) {
  if (context.problem.size() > kMostCertified || context.control.stopped()) return {};
  std::vector<Edge> likely;
  for (int e = 0; e < root.graph->size(); ++e) {
    const EdgeState state = root.state[e];
    if (state == EdgeState::kFree || state == EdgeState::kMandatory)
      likely.push_back(root.graph->edges[e]);
  }
  std::vector<PricedCut> cuts = root.cuts;
  std::erase_if(cuts, [](const PricedCut& priced) {
    return priced.cut->inequality->is_star() || priced.cut->inequality->is_local();
  });
  const std::optional<Weight> bound =
      CompletePricing(context, false).evaluate(root.theta, cuts, likely);
  if (!bound || *bound == kInfiniteWeight) return {};
  return priced_certificate(context.units, root.theta, cuts, *bound);
}

}  // namespace hk

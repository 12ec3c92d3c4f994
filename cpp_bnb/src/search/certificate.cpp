#include "search/certificate.hpp"

#include "trees/complete_pricing.hpp"
#include "trees/pricing.hpp"

namespace hk {

Certificate plain_certificate(const Units& units, std::span<const double> theta, Weight bound) {
  Certificate certificate{units.cost(static_cast<double>(bound)), {}, {}};
  for (const double value : theta) {
    certificate.theta.push_back(units.cost(static_cast<double>(units.multiplier(value))));
  }
  return certificate;
}

std::optional<Certificate> certify(Context& context, const Node& root) {
  constexpr int kMostCities = 1500;
  if (context.problem.size() > kMostCities || context.control.stopped()) return {};
  const std::optional<Weight> bound = CompletePricing(context).evaluate(root.theta, root.cuts);
  if (!bound || *bound == kInfiniteWeight) return {};
  Certificate certificate = plain_certificate(context.units, root.theta, *bound);
  ExactMultipliers exact;
  exact.load(root.theta, root.cuts, context.units);
  for (int k = 0; k < count(root.cuts); ++k) {
    if (exact.prices[k] == 0) continue;
    const double price = context.units.cost(static_cast<double>(exact.prices[k]));
    certificate.cuts.push_back({price, root.cuts[k].cut->inequality});
  }
  return certificate;
}

}  // namespace hk

#pragma once

#include "trees/pricing.hpp"

namespace hk {

// The same bound for cuts as docs/proof-rules.md states them, without the cities' equations.
inline ExactMultipliers plain_multipliers(std::span<const double> theta,
                                          std::span<const PricedCut> cuts, const Units& units) {
  ExactMultipliers exact;
  exact.load(theta, cuts, units);
  for (int k = 0; k < count(cuts); ++k) {
    for (const Domino& domino : cuts[k].cut->inequality->dominoes) {
      if (exact.prices[k] == 0 || !domino.is_large()) continue;
      for (const int city : domino.a) exact.theta[city] -= exact.prices[k];
      for (const int city : domino.b) exact.theta[city] -= exact.prices[k];
    }
    for (const Tooth& tooth : cuts[k].cut->inequality->star.teeth) {
      if (!tooth.is_large()) continue;
      for (const int city : tooth.cities) exact.theta[city] -= exact.prices[k] * tooth.weight;
    }
  }
  return exact;
}

}  // namespace hk

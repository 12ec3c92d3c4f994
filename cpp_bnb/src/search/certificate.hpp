#pragma once

#include "state/context.hpp"

namespace hk {

// Multipliers and cuts whose bound holds on the complete graph, with no help from filtering, so
// that an outsider can recompute it. In cost units.
struct Certificate {
  double bound;
  std::vector<double> theta;
  std::vector<PricedInequality> cuts;
};

// `bound` is what the multipliers and the cuts give on all edges.
Certificate priced_certificate(const Units& units, std::span<const double> theta,
                               std::span<const PricedCut> cuts, Weight bound);

// Prices the root's multipliers and cuts on every edge. Nothing if the instance is too large for
// that, or if the search is stopped meanwhile.
std::optional<Certificate> certify(Context& context, const Node& root);

}  // namespace hk

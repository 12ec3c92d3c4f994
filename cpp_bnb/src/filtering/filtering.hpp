#pragma once

#include "trees/pricing.hpp"

namespace hk {

// Weighted-circuit filtering (Benchimol et al., 2012). `pricing` has evaluated `node` and found
// its marginal costs. No tour that weighs at most `threshold` is lost. Both return the number of
// edges that they fixed.
int forbid_dear_edges(Node& node, const Pricing& pricing, Weight threshold);
int force_irreplaceable_edges(Node& node, Pricing& pricing, Weight threshold);

// Parks every open edge but the tree's, those with flow, and each city's `per_city` cheapest.
void choose_working_set(Node& node, const Pricing& pricing, std::span<const float> flow,
                        int per_city);

}  // namespace hk

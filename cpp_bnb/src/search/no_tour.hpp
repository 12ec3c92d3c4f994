#pragma once

#include "search/proof_log.hpp"

namespace hk {

// Whether multipliers as far along `direction` as can be lift the 1-tree's bound on all edges past
// the longest tour that there could be. If so, they go into the proof.
//
// The best directions have a few distinct values, which the costs blur in an ascent's multipliers.
// So the direction is first tried in rounded forms.
bool rules_out_tours(Context& context, ProofLog& proof, std::span<const double> direction);

}  // namespace hk

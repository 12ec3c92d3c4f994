#pragma once

#include "search/proof_log.hpp"

namespace hk {

// Whether multipliers far along `direction`, whose entries are -1, 0 or 1, lift the 1-tree's bound
// on all edges past the longest tour that there could be. If so, they go into the proof.
bool rules_out_tours(Context& context, ProofLog& proof, std::span<const double> direction);

}  // namespace hk

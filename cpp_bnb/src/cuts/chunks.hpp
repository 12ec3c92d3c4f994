#pragma once

#include "state/node.hpp"
#include "state/tuning.hpp"
#include "support/random.hpp"

namespace hk {

// A few disjoint groups of cities, each of which the flow enters about once.
using Chunk = std::vector<std::vector<int>>;

// Chunks of at most `size` groups that between them cover the fractional part of the flow.
// Where merging two groups hides nothing, they are merged. So are, at random, other sets that the
// flow enters once, so that a chunk can span more.
std::vector<Chunk> cover_with_chunks(const Problem& problem, const Node& node, int size,
                                     const Tuning& tuning, Random& random);

}  // namespace hk

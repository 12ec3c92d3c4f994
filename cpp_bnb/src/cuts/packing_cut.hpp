#pragma once

#include "cuts/chunks.hpp"
#include "cuts/path_packing.hpp"

namespace hk {

// What a local cut is made from: see ChunkSeparation. The chunk leaves some city out, and with
// directed costs it parts no place.
struct Packing {
  Chunk chunk;
  PathPacking::Weights weights;
  int most;  // the weight of the heaviest packing of paths
};

// The most that one more visit to the group can add.
int gain_of_a_visit(const PathPacking::Weights& weights, int groups, int group);

// The valid inequality of a packing, and the way back.
Inequality packing_inequality(const Problem& problem, const Packing& packing);
Packing packing_of(const Problem& problem, const GroupTable& table);

}  // namespace hk

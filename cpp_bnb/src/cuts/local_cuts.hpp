#pragma once

#include <deque>

#include "cuts/chunk_separation.hpp"

namespace hk {

// Covers a node's flow with chunks, and looks for a cut in each.
class LocalCuts {
 public:
  LocalCuts(Context& context, std::uint64_t seed) : context_(context), random_(seed) {}

  void add_cuts(Node& node, int chunk_size, int threads);
  // Of the calling thread.
  std::int64_t work() const { return work_ + (separations_.empty() ? 0 : separations_[0].work()); }

 private:
  Context& context_;
  Random random_;
  std::deque<ChunkSeparation> separations_;  // one for each thread
  std::int64_t work_ = 0;
};

}  // namespace hk

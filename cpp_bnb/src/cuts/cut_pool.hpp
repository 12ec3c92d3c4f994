#pragma once

#include <unordered_set>

#include "cuts/flow_graph.hpp"
#include "state/node.hpp"
#include "state/tuning.hpp"
#include "support/random.hpp"

namespace hk {

// Keeps the cuts that have had a price and lost it, and says which cuts are worth tightening.
//
// Tightening a cut again is of little use until the flow around it has changed. So each cut
// remembers a sketch of that flow: the sum of the flows at its teeth or groups, each times a fixed
// random factor. Two sketches differ by about the distance between their flows, and the further the
// sketch has moved, the likelier the cut is to be chosen.
class CutPool {
 public:
  struct Seed {
    std::shared_ptr<const Inequality> inequality;
    bool is_retired;
  };

  CutPool(const Tuning& tuning, int cities, std::uint64_t seed)
      : tuning_(tuning), random_(seed), sketches_(cities) {}

  // Takes a cut that a node drops. A full pool forgets one at random.
  void retire(const PricedCut& priced);
  // From the node's cuts and the pool's. `flows` is the node's flow.
  std::vector<Seed> choose_seeds(Node& node, const FlowGraph& flows);
  std::int64_t work() const { return work_; }

 private:
  struct Retired {
    std::shared_ptr<const Inequality> inequality;
    float sketch;
  };
  void sketch_cities(const FlowGraph& flows);
  bool draw_as_seed(const Inequality& cut, float& sketch, double enough);

  const Tuning& tuning_;
  Random random_;
  std::vector<Retired> retired_;
  std::unordered_set<const Inequality*> members_;
  std::vector<float> sketches_;  // by city
  std::size_t bytes_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace hk

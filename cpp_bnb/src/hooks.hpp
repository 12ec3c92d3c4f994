#pragma once

#include <functional>

#include "control.hpp"
#include "node.hpp"

namespace hk {

struct Progress {
  double seconds;
  double upper;  // the best tour's length, or the given upper bound; infinite without either
  double lower;
  std::int64_t nodes;
};

// Where models and rollouts plug in. All are optional. With several threads, all but `poll` may
// be called from any of them. A null node stands for the root on the complete graph.
struct Hooks {
  // Overwrites `theta`, in cost units, with the multipliers to start from.
  std::function<void(const Node*, Control&, std::span<double> theta)> multipliers;
  // A node whose bound is about to be computed. Returns false to end the search.
  std::function<bool(const Node&)> on_node;
  // Called by the solving thread several times a second. Returns false to end the search.
  std::function<bool(const Progress&)> poll;
};

}  // namespace hk

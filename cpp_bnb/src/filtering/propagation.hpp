#pragma once

#include "state/node.hpp"

namespace hk {

// The circuit rules: two edges at every city, and no cycle short of a tour.
class Propagation {
 public:
  // Applies the rules to the node's edge states until none changes. False if no tour is left.
  bool run(Node& node);
  // After a run: whether the mandatory edges form a tour.
  bool complete() const { return mandatory_ == count(fixed_); }

 private:
  bool link(int edge);
  void forbid(int edge);

  Node* node_ = nullptr;
  int mandatory_ = 0;
  std::vector<int> fixed_, open_, far_end_, pending_;  // per city, but for pending_
};

}  // namespace hk

#pragma once

#include "state/node.hpp"
#include "support/control.hpp"

namespace hk {

// Forbids edges whose every tour in the node a 2-opt or Or-opt move would strictly shorten. Such
// a tour is not optimal, so no optimal tour is lost. The moves respect the problem's own
// constraints; they may leave the node.
class Dominance {
 public:
  explicit Dominance(const Problem& problem) : problem_(problem) {}
  // Returns the number of edges forbidden. The circuit rules have been applied.
  int run(Node& node, Control& control);

 private:
  bool crossing(int p, int q, int a, int b) const;
  bool shortens_path(int p, int q) const;
  bool witness(int p, int q, int r) const;

  const Problem& problem_;
  std::vector<std::vector<int>> live_;  // each city's neighbours, the mandatory ones first
  std::vector<int> fixed_;              // how many are mandatory
};

}  // namespace hk

#pragma once

#include "state/node.hpp"
#include "support/control.hpp"

namespace hk {

// Forbids an edge (p, q) if a 2-opt or Or-opt move would strictly shorten each of the node's tours
// that has it. Such a tour is not optimal, so no optimal tour is lost. The shorter tour may lie
// outside the node, but it must be feasible: no move drops an edge that the problem makes
// mandatory, and a forbidden edge costs infinity. Any other constraint on tours would void this.
//
// Every tour passes a third city r by two live edges, (x, r) and (r, y). If each such pair allows a
// move, r is a witness against (p, q). There are two moves:
// - Or-opt takes r from between x and y, and puts it between p and q.
// - 2-opt replaces (p, q) and (r, x), or likewise (r, y). The tour's direction decides whether
//   (p, r) and (q, x) or (p, x) and (q, r) make one tour again, so both must be shorter.
//
// A worked witness. The live edges of r go to x, y and z.
//
//         x   y        p = (0, 0)   q = (8, 0)   r = (4, 1)
//           r          x = (3, 4)   y = (5, 4)   z = (4, -2)
//   p ------------- q
//           z
//
// Between x and y, r costs 3.2 + 3.2 - 2 = 4.3, and between p and q only 4.1 + 4.1 - 8 = 0.2, so
// Or-opt gains. The other two pairs use (r, z). With (p, q) that costs 11, and either way of
// joining them anew costs 8.6, so 2-opt gains. No pair is left, and (p, q) is forbidden.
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

#pragma once

#include "problem/links.hpp"
#include "problem/neighbours.hpp"
#include "support/union_find.hpp"

namespace hk {

// The edges of a tour in the making: at most two at each city, the mandatory ones among them.
class Fragments {
 public:
  enum class Shape { kPaths, kPathsAndCycles };
  Fragments(const Problem& problem, Shape shape);

  void take_if_it_fits(Edge edge);
  // Joins loose ends that lie near each other, round after round, while more than `few` are left
  // and a round leaves less than `most_left` of them. Returns the ends that are still loose.
  std::vector<int> pair_loose_ends(int few, double most_left, Control& control);
  const Links& beside() const { return beside_; }

 protected:
  void link(int u, int v);

  const Problem& problem_;
  Links beside_;
  UnionFind parts_;

 private:
  std::vector<int> loose_ends() const;

  Shape shape_;
};

}  // namespace hk

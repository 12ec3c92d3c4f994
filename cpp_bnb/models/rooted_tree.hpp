#pragma once

#include "problem/graph.hpp"

namespace hk {

// The spanning tree within a 1-tree, hung from one city. Each city knows its parent and one far
// ancestor, chosen so that any ancestor is a logarithmic number of moves away (Myers, 1983).
class RootedTree {
 public:
  RootedTree(int cities, std::span<const Edge> one_tree);

  int parent(int city) const { return places_[city].parent; }  // the root is its own
  int depth(int city) const { return places_[city].depth; }
  int hops(int u, int v) const;  // the edges on the path between them

  // Climbs from `city` for as long as the next ancestor passes `test`. Once an ancestor fails it,
  // so must all above; and the root must fail it.
  template <class Test>
  int climb(int city, Test test) const {
    while (test(parent(city))) city = test(places_[city].far) ? places_[city].far : parent(city);
    return city;
  }

 private:
  struct Place {
    int parent, far, depth = -1;
  };
  std::vector<Place> places_;
};

}  // namespace hk

#pragma once

#include <optional>

#include "state/node.hpp"

namespace hk {

// What takes a node's place in the search. Having none drops all of the node's tours, so there is
// no empty default: each way to make one states why the nodes cover every tour of interest.
class Successors {
 public:
  // The node has been proved to hold no tour of interest.
  static Successors pruned() { return {}; }
  // The node itself, to be taken up again.
  static Successors unfinished(Node node) {
    Successors own;
    own.nodes_.push_back(std::move(node));
    return own;
  }
  // The two sides of one edge. A side is absent only if it has been proved to hold none.
  static Successors branches(std::optional<Node> without, std::optional<Node> with) {
    Successors both;
    if (without) both.nodes_.push_back(std::move(*without));
    if (with) both.nodes_.push_back(std::move(*with));
    return both;
  }

  std::vector<Node> take() && { return std::move(nodes_); }

 private:
  Successors() = default;
  std::vector<Node> nodes_;
};

}  // namespace hk

#pragma once

#include <condition_variable>
#include <set>
#include <tuple>

#include "search/successors.hpp"
#include "state/context.hpp"

namespace hk {

// The open nodes, shared by the threads. It keeps the global bound: the least among the nodes
// that wait and those being worked on.
class Frontier {
 public:
  explicit Frontier(Context& context) : context_(context) {}

  void start(Node root);
  // Waits for a node. Nothing once the search is finished or stopped.
  std::optional<Node> take();
  // Replaces a node that was taken, with bound `taken_bound`.
  void replace(Weight taken_bound, Successors successors);

  // For when no thread is at work.
  std::vector<const Node*> open_nodes() const;

 private:
  struct Entry {
    std::unique_ptr<Node> node;
    std::size_t bytes;
    // Estimates that round to the same whole cost are ties, and diving there finds tours sooner.
    Cost level;
    bool operator<(const Entry& other) const {
      return std::tuple(level, -node->depth(), node->estimate) >
             std::tuple(other.level, -other.node->depth(), other.node->estimate);
    }
  };
  void add(std::vector<Node> nodes);
  void publish_bound();
  bool quota_reached() const;

  Context& context_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Entry> heap_, stack_;  // the stack is served first
  std::multiset<Weight> bounds_;
  std::size_t bytes_ = 0;
};

}  // namespace hk

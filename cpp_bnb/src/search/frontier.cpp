#include "search/frontier.hpp"

namespace hk {

void Frontier::start(Node root) {
  const std::lock_guard lock(mutex_);
  add(Successors::unfinished(std::move(root)).take());
}

void Frontier::add(std::vector<Node> nodes) {
  const Options& options = context_.options;
  const bool dive = options.node_order == NodeOrder::kDepthFirst ||
                    static_cast<double>(bytes_) > options.memory_limit_mb * 1e6;
  std::ranges::reverse(nodes);
  std::ranges::stable_sort(nodes, std::greater{}, &Node::estimate);
  for (Node& node : nodes) {
    const std::size_t bytes = node.bytes();
    bytes_ += bytes;
    bounds_.insert(node.bound);
    const Cost level = context_.units.round_up(static_cast<Weight>(node.estimate));
    (dive ? stack_ : heap_).push_back({std::make_unique<Node>(std::move(node)), bytes, level});
    if (!dive) std::push_heap(heap_.begin(), heap_.end());
  }
}

void Frontier::publish_bound() {
  context_.incumbent.raise_bound(bounds_.empty() ? kInfiniteWeight : *bounds_.begin());
}

bool Frontier::quota_reached() const {
  const Options& options = context_.options;
  const std::int64_t nodes = context_.incumbent.nodes;
  return (options.node_limit >= 0 && nodes >= options.node_limit) ||
         (nodes > 0 && context_.control.seconds() > options.slice_seconds);
}

std::optional<Node> Frontier::take() {
  while (!context_.control.stopped()) {  // outside the lock: it may call into Python
    std::unique_lock lock(mutex_);
    while (!stack_.empty() || !heap_.empty()) {
      std::vector<Entry>& source = stack_.empty() ? heap_ : stack_;
      const Node& next = *(stack_.empty() ? heap_.front() : stack_.back()).node;
      const bool wanted = next.bound <= context_.incumbent.threshold();
      if (wanted && quota_reached()) {
        context_.control.stop(Stop::kNodeLimit);
        return {};
      }
      if (stack_.empty()) std::pop_heap(heap_.begin(), heap_.end());
      const Entry entry = std::move(source.back());
      source.pop_back();
      bytes_ -= entry.bytes;
      if (wanted) {
        ++context_.incumbent.nodes;
        return std::move(*entry.node);
      }
      bounds_.erase(bounds_.find(entry.node->bound));
    }
    if (bounds_.empty()) {
      publish_bound();
      changed_.notify_all();
      return {};
    }
    changed_.wait_for(lock, std::chrono::milliseconds(10));
  }
  return {};
}

void Frontier::replace(Weight taken_bound, Successors successors) {
  const std::lock_guard lock(mutex_);
  add(std::move(successors).take());
  bounds_.erase(bounds_.find(taken_bound));
  publish_bound();
  changed_.notify_all();
}

std::vector<const Node*> Frontier::open_nodes() const {
  std::vector<const Node*> nodes;
  for (const auto* source : {&heap_, &stack_}) {
    for (const Entry& entry : *source) {
      if (entry.node->bound <= context_.incumbent.threshold()) nodes.push_back(entry.node.get());
    }
  }
  return nodes;
}

}  // namespace hk

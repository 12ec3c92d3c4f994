#pragma once

#include <mutex>
#include <string>

#include "state/context.hpp"

namespace hk {

// Writes the search as the records of docs/proof-format.md, if the hooks ask for a proof.
// Threads share it.
//
// It lists no fixed edges. The checker knows the final bound, so from the same multipliers it fixes
// at least the edges that the search did.
class ProofLog {
 public:
  static constexpr std::int64_t kRoot = 0;  // the node of all tours

  explicit ProofLog(const Context& context);
  bool is_on() const { return static_cast<bool>(context_.hooks.write_proof); }

  // These multipliers and prices have bounded the node, or fixed edges in it.
  void bound(std::int64_t node, std::span<const double> theta, std::span<const PricedCut> cuts);
  void bound(const Node& node) { bound(node.number, node.theta, node.cuts); }
  // The same for multipliers that are integers already.
  void exact_bound(std::int64_t node, std::span<const Weight> theta);
  // Returns the number of the child without the edge; that with the edge has the next.
  std::int64_t split(const Node& node, Edge edge);
  void flush();

 private:
  enum class Record : char {
    kScale = 'U',
    kDominoes = 'D',
    kPacking = 'P',
    kNested = 'N',
    kBound = 'B',
    kSplit = 'S'
  };
  void write(Record kind, std::span<const std::int64_t> numbers);
  void write_cut(const Inequality& cut);

  const Context& context_;
  std::mutex mutex_;
  std::string buffer_;
  std::int64_t nodes_ = 1, cuts_ = 0;
};

}  // namespace hk

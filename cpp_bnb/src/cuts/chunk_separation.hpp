#pragma once

#include "cuts/packing_cut.hpp"
#include "state/context.hpp"

namespace hk {

// Cuts of no fixed shape, found by looking at one chunk at a time (after the local cuts of
// Applegate, Bixby, Chvatal and Cook, 2001).
//
// A tour that enters each group of a chunk once joins the groups into disjoint paths. So for any
// weights a >= 0 on the pairs of groups, a(tour) is at most the heaviest packing of paths, b. If
// the flow between the groups is no mixture of packings, the direction from the nearest mixture to
// the flow gives weights with a(flow) > b. They are rounded to small integers, raised where a cheap
// edge would otherwise dodge the cut, and b is computed exactly: validity rests on that alone.
//
// A tour may enter a group of several cities again. Each further visit can gain at most the best
// a(i, group) + a(group, j) - a(i, j), so the cut charges that much for it. With directed costs the
// pairs are ordered, which yields cuts that no symmetric family has.
class ChunkSeparation {
 public:
  ChunkSeparation(Context& context, std::uint64_t seed)
      : context_(context),
        random_(seed),
        coefficients_(context.problem.size()),
        group_of_(context.problem.size(), -1) {}

  // A cut that the node's flow violates, or null. `reduced` are the edges' reduced costs.
  std::shared_ptr<const Cut> separate(const Node& node, std::span<const double> reduced,
                                      const Chunk& chunk);
  std::int64_t work() const { return work_ + packing_.work(); }

 private:
  struct Pair {
    int from, to;
    double flow, cheapest;  // the least reduced cost of its edges
  };
  void list_pairs(const Node& node, std::span<const double> reduced, const Chunk& chunk);
  PathPacking::Weights rounded(std::span<const double> direction, double heaviest) const;
  std::vector<char> greedy_packing(std::span<const double> direction, double noise);
  std::vector<char> best_packing(std::span<const double> direction);
  double freedom(const Pair& pair) const;
  std::optional<std::vector<double>> find_direction();
  std::optional<PathPacking::Weights> choose_weights(std::span<const double> direction);
  void lift(PathPacking::Weights& weights);
  void set(PathPacking::Weights& weights, const Pair& pair, int value) const;

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  const bool directed_ = context_.problem.is_split();
  Random random_;
  Coefficients coefficients_;
  PathPacking packing_;
  std::int64_t work_ = 0;
  int groups_ = 0;
  std::vector<Pair> used_, unused_;  // with flow, and without
  std::vector<int> group_of_;
};

}  // namespace hk

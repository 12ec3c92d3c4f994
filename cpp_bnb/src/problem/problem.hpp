#pragma once

#include <algorithm>
#include <optional>

#include "problem/costs.hpp"

namespace hk {

inline constexpr int kMaxGraphEdges = 1 << 20;

// Bounds are sums of integer weights, cost * 2^shift plus multipliers. A cost, a multiplier and
// the cuts' share of an edge each stay within `limit`, so that a weight and an edge number pack
// into 63 bits, a weight is exact as a double, and no sum over a tree overflows.
struct Units {
  Units() : id_bits(0), shift(0), one(1), limit(0) {}  // weights are costs
  explicit Units(const Costs& costs);
  Weight weight(double cost) const { return static_cast<Weight>(cost) * one; }
  Cost round_up(Weight weight) const { return (weight + one - 1) >> shift; }
  double cost(double weight) const { return weight / static_cast<double>(one); }
  // Any double, NaN included, as a multiplier within the limit.
  Weight multiplier(double value) const {
    const auto most = static_cast<double>(limit);
    return static_cast<Weight>(value < most ? (value > -most ? value : -most) : most);
  }

  int id_bits, shift;
  Weight one, limit;
};

// Costs with the user's mandatory and forbidden edges.
class Problem {
 public:
  Problem(Costs costs, std::span<const Edge> mandatory = {}, std::span<const Edge> forbidden = {},
          bool is_split = false);

  int size() const { return costs_.size(); }
  const Costs& costs() const { return costs_; }
  const Units& units() const { return units_; }
  // True if the mandatory edges alone rule out every tour.
  bool contradictory() const { return contradictory_; }

  // Whether the cities are the arrivals 0 to m - 1 and the departures m to 2m - 1 that stand for
  // directed costs: each pair is a mandatory edge, and no edge joins two of a kind.
  bool is_split() const { return is_split_; }

  // Infinite for a forbidden or missing edge.
  double cost(int i, int j) const {
    if (!forbidden_.empty() && std::ranges::binary_search(forbidden_[i], j)) return kInfinity;
    return costs_(i, j);
  }
  const double* row(int city, double* buffer) const;

  bool is_mandatory(int i, int j) const { return partners_[i][0] == j || partners_[i][1] == j; }
  const std::array<int, 2>& partners(int city) const { return partners_[city]; }  // or -1

  // Nothing if `tour` is no permutation or breaks a constraint.
  std::optional<Cost> length(const Tour& tour) const;

 private:
  void add_mandatory(std::span<const Edge> edges);

  Costs costs_;
  Units units_;
  std::vector<std::array<int, 2>> partners_;
  std::vector<std::vector<int>> forbidden_;
  int mandatory_count_ = 0;
  bool is_split_, contradictory_ = false;
};

}  // namespace hk

#pragma once

#include "trees/contraction.hpp"
#include "trees/sparse_tree.hpp"

namespace hk {

// The Lagrangian function of a node on its working set, laid out for speed: the inner loop of the
// ascent. Its variables are the multipliers of the cities that lack an edge, then the cuts'.
// Its values are estimates; Pricing proves them.
class Relaxation {
 public:
  explicit Relaxation(const Units& units) : units_(units) {}

  // False if the working set has no 1-tree.
  bool load(const Node& node);
  void store(Node& node, std::span<const double> point) const;

  int cities() const { return count(city_of_); }
  int size() const { return count(start_); }
  int variable_of(int city) const { return variable_of_[city]; }  // -1 if it has none
  const std::vector<double>& start() const { return start_; }
  int cut_size(int cut) const { return row_start_[cut + 1] - row_start_[cut]; }
  float cut_factor(int cut) const { return factors_[cut]; }
  const std::vector<int>& edges() const { return contraction_.edges; }
  const std::vector<int>& mandatory() const { return contraction_.mandatory; }
  // Roughly the operations spent so far: a clock that repeats.
  std::int64_t work() const { return work_; }

  // These three allocate nothing. `point` is within the limits of Units.
  // Takes the cuts' multipliers from `point`; they hold until the next call.
  void set_prices(const double* point);
  // The function's value at the cities' multipliers in `point`. Counts the tree in `usage`.
  double evaluate(const double* point, int* usage);
  // The cuts' mean violation in the `trees` trees counted in `usage`.
  void cut_slopes(const int* usage, int trees, double* slopes);

  // Of the last tree: each city's degree - 2, and its positions in edges().
  const std::vector<int>& excess() const { return excess_; }
  std::span<const int> tree() const { return {tree_.data(), tree_.size() - 1}; }

 private:
  struct Term {
    int edge, coefficient;
  };
  void load_cuts(const Node& node);

  const Units units_;
  Contraction contraction_;
  SparseTree solver_;
  double constant_ = 0, priced_constant_ = 0;
  std::int64_t work_ = 0;
  std::vector<double> start_, right_side_;
  std::vector<Key> base_, priced_, keys_, shifted_;
  std::vector<float> factors_;
  std::vector<Edge> ends_;
  std::vector<Term> rows_;  // only grows; row_start_ tells what is in use
  std::vector<int> city_of_, variable_of_, local_, row_start_, no_edges_, excess_, tree_;
};

}  // namespace hk

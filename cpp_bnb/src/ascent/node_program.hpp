#pragma once

#include "ascent/sliced_matrix.hpp"
#include "state/context.hpp"
#include "support/aligned.hpp"

namespace hk {

// A node's relaxation with every constraint spelt out, for the primal-dual ascent: a column for
// each edge whose flow may move, and a row for each city and each cut that those edges meet.
//
// Costs are reduced by the node's own multipliers and measured in typical edges, and a dual is the
// change of a multiplier. So all numbers are small, and single precision is enough.
class NodeProgram {
 public:
  explicit NodeProgram(const Context& context) : context_(context) {}

  void load(const Node& node);
  void store(std::span<const float> flows, std::span<const float> duals, Node& node) const;
  // A value of the program as a bound on the node.
  double bound(double value) const { return constant_ + value * context_.edge_scale; }

  int columns() const { return count(cost); }  // both are padded
  int rows() const { return count(right_side); }
  int column_of(int edge) const { return column_of_[edge]; }  // or -1
  std::int64_t step_work() const { return (by_row.entries() + columns()) / 2; }
  std::int64_t work() const { return work_; }

  SlicedMatrix by_row, by_column;
  Floats cost, start, flow_step;        // by column
  Floats right_side, floor, dual_step;  // by row

 private:
  struct Entry {
    int row, edge;
    float value;
  };
  void list_entries(const Node& node);
  void choose_steps(const Node& node);

  const Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  std::int64_t work_ = 0;
  double constant_ = 0;
  int cities_ = 0;
  std::vector<int> column_of_, row_of_, sides_;
  std::vector<Entry> entries_;
  std::vector<double> reduced_;
};

// Each edge's weight with the node's multipliers and prices.
void find_reduced_costs(const Node& node, std::vector<double>& costs);

}  // namespace hk

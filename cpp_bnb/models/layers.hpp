#pragma once

#include <map>
#include <span>
#include <string>

#include "support/types.hpp"

namespace hk {

// A row-major table of floats.
struct Table {
  Table(int rows = 0, int columns = 0)
      : rows(rows), columns(columns), values(static_cast<std::size_t>(rows) * columns) {}
  float* operator[](int row) { return values.data() + static_cast<std::size_t>(row) * columns; }
  const float* operator[](int row) const {
    return values.data() + static_cast<std::size_t>(row) * columns;
  }
  int rows, columns;
  std::vector<float> values;
};

// A network's parameters under their PyTorch names; vectors have one row.
using Parameters = std::map<std::string, Table>;

// Throws unless the parameter exists with this shape. A negative size matches any.
const Table& parameter(const Parameters& parameters, const std::string& name, int rows,
                       int columns);

class Linear {
 public:
  // Reads `name`.weight, and `name`.bias if there is one.
  Linear(const Parameters& parameters, const std::string& name, int inputs, int outputs = -1);
  int outputs() const { return outputs_; }
  Table operator()(const Table& input) const;
  // Fills `output` from as many rows of the input, without allocating.
  void apply(const Table& input, int first_row, Table& output) const;

 private:
  int outputs_;
  Table weights_;  // transposed and padded, with the bias as the last row
};

Table relu(Table table);
Table normalised(Table table);               // each row to a root mean square of 1
Table gated(const Table& gates_and_values);  // relu of the left half, times the right half
Table rows_of(const Table& table, int first, int rows);
void add_to(Table& table, const Table& other, int first_row = 0);

}  // namespace hk

#include "layers.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

namespace hk {
namespace {

constexpr int kFloatLanes = 8, kRowsAtOnce = 8;
// A typedef, since Clang ignores the alignment in an alias.
typedef float FloatLanes
    __attribute__((vector_size(kFloatLanes * sizeof(float)), aligned(4), may_alias));

HK_VECTORISED void multiply(const Table& input, int first_row, const Table& weights,
                            Table& output) {
  const int inputs = input.columns;
  for (int first = 0; first < output.rows; first += kRowsAtOnce) {
    const float* rows[kRowsAtOnce];
    for (int r = 0; r < kRowsAtOnce; ++r) {
      rows[r] = input[first_row + std::min(first + r, output.rows - 1)];
    }
    for (int column = 0; column < output.columns; column += kFloatLanes) {
      FloatLanes sums[kRowsAtOnce];
      for (FloatLanes& sum : sums)
        sum = *reinterpret_cast<const FloatLanes*>(weights[inputs] + column);
      for (int i = 0; i < inputs; ++i) {
        const FloatLanes weight = *reinterpret_cast<const FloatLanes*>(weights[i] + column);
#pragma GCC unroll 8
        for (int r = 0; r < kRowsAtOnce; ++r) sums[r] += rows[r][i] * weight;
      }
      for (int r = 0; r < std::min(kRowsAtOnce, output.rows - first); ++r) {
        float* target = output[first + r] + column;
        if (column + kFloatLanes <= output.columns) {
          *reinterpret_cast<FloatLanes*>(target) = sums[r];
        } else {
          std::memcpy(target, &sums[r], (output.columns - column) * sizeof(float));
        }
      }
    }
  }
}

}  // namespace

const Table& parameter(const Parameters& parameters, const std::string& name, int rows,
                       int columns) {
  const auto found = parameters.find(name);
  if (found == parameters.end() || found->second.values.empty() ||
      (rows >= 0 && found->second.rows != rows) ||
      (columns >= 0 && found->second.columns != columns)) {
    throw std::invalid_argument("parameter " + name + " is missing or has the wrong shape");
  }
  return found->second;
}

Linear::Linear(const Parameters& parameters, const std::string& name, int inputs, int outputs) {
  const Table& weight = parameter(parameters, name + ".weight", outputs, inputs);
  outputs_ = weight.rows;
  weights_ = Table(inputs + 1, (outputs_ + kFloatLanes - 1) / kFloatLanes * kFloatLanes);
  for (int o = 0; o < outputs_; ++o) {
    for (int i = 0; i < inputs; ++i) weights_[i][o] = weight[o][i];
  }
  if (parameters.contains(name + ".bias")) {
    std::ranges::copy(parameter(parameters, name + ".bias", 1, outputs_).values, weights_[inputs]);
  }
}

Table Linear::operator()(const Table& input) const {
  Table output(input.rows, outputs_);
  apply(input, 0, output);
  return output;
}

void Linear::apply(const Table& input, int first_row, Table& output) const {
  multiply(input, first_row, weights_, output);
}

Table relu(Table table) {
  for (float& value : table.values) value = std::max(value, 0.0f);
  return table;
}

Table normalised(Table table) {
  for (int r = 0; r < table.rows; ++r) {
    float* row = table[r];
    float squares = 0;
#pragma omp simd reduction(+ : squares)
    for (int c = 0; c < table.columns; ++c) squares += row[c] * row[c];
    const float factor = 1 / std::sqrt(squares / static_cast<float>(table.columns) + 1e-5f);
    for (int c = 0; c < table.columns; ++c) row[c] *= factor;
  }
  return table;
}

Table gated(const Table& gates_and_values) {
  Table product(gates_and_values.rows, gates_and_values.columns / 2);
  for (int r = 0; r < product.rows; ++r) {
    const float *gate = gates_and_values[r], *value = gate + product.columns;
    float* row = product[r];
#pragma omp simd
    for (int c = 0; c < product.columns; ++c) row[c] = std::max(gate[c], 0.0f) * value[c];
  }
  return product;
}

Table rows_of(const Table& table, int first, int rows) {
  Table part(rows, table.columns);
  std::copy_n(table[first], part.values.size(), part.values.begin());
  return part;
}

void add_to(Table& table, const Table& other, int first_row) {
  float* values = table[first_row];
  for (std::size_t i = 0; i < other.values.size(); ++i) values[i] += other.values[i];
}

}  // namespace hk

#pragma once

#include <span>

#include "support/types.hpp"

namespace hk {

// A sparse matrix laid out for vector code. Rows go in slices of kLanes, and a slice holds the
// first entry of each of its rows, then the second, and so on, padded with zeros. Little is wasted
// if rows of about the same length are neighbours.
class SlicedMatrix {
 public:
  static constexpr int kLanes = 8;
  static int padded(int size) { return (size + kLanes - 1) / kLanes * kLanes; }

  // Makes room for rows of these lengths, all zero.
  void reset(std::span<const int> lengths);
  // Sets the row's next entry.
  void append(int row, int column, float value) {
    const int place = next_[row];
    next_[row] += kLanes;
    columns_[place] = column;
    values_[place] = value;
  }
  int entries() const { return starts_.back(); }
  // `product` has room for the padded number of rows.
  void multiply(const float* vector, float* product) const;
  // The same for kLanes vectors at once, whose entries alternate. It costs little more than one.
  void multiply_lanes(const float* vectors, float* products) const;

 private:
  std::vector<int> starts_, next_, columns_;
  std::vector<float> values_;
};

}  // namespace hk

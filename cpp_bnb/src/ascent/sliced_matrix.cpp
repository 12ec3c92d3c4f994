#include "ascent/sliced_matrix.hpp"

#include <algorithm>

namespace hk {
namespace {

constexpr int kLanes = SlicedMatrix::kLanes;

// A typedef, since Clang ignores the alignment in an alias.
typedef float Lanes __attribute__((vector_size(kLanes * sizeof(float)), aligned(4), may_alias));

// Gather instructions are slower than single loads on many processors.
HK_VECTORISED void multiply_slices(const int* starts, int slices, const int* columns,
                                   const float* values, const float* x, float* product) {
  for (int slice = 0; slice < slices; ++slice) {
    Lanes total = {};
    for (int i = starts[slice]; i < starts[slice + 1]; i += kLanes) {
      const int* at = columns + i;
      const Lanes picked = {x[at[0]], x[at[1]], x[at[2]], x[at[3]],
                            x[at[4]], x[at[5]], x[at[6]], x[at[7]]};
      total += *reinterpret_cast<const Lanes*>(values + i) * picked;
    }
    *reinterpret_cast<Lanes*>(product + slice * kLanes) = total;
  }
}

HK_VECTORISED void multiply_slices_in_lanes(const int* starts, int slices, const int* columns,
                                            const float* values, const Lanes* x, Lanes* product) {
  for (int slice = 0; slice < slices; ++slice, product += kLanes) {
    Lanes totals[kLanes] = {};
    for (int i = starts[slice]; i < starts[slice + 1]; i += kLanes) {
#pragma GCC unroll 8
      for (int row = 0; row < kLanes; ++row) totals[row] += values[i + row] * x[columns[i + row]];
    }
#pragma GCC unroll 8
    for (int row = 0; row < kLanes; ++row) product[row] = totals[row];
  }
}

}  // namespace

void SlicedMatrix::reset(std::span<const int> lengths) {
  starts_.assign(1, 0);
  next_.resize(lengths.size());
  for (int first = 0; first < count(lengths); first += kLanes) {
    int longest = 0;
    for (int row = first; row < std::min(first + kLanes, count(lengths)); ++row) {
      longest = std::max(longest, lengths[row]);
      next_[row] = starts_.back() + row - first;
    }
    starts_.push_back(starts_.back() + longest * kLanes);
  }
  columns_.assign(entries(), 0);
  values_.assign(entries(), 0);
}

void SlicedMatrix::multiply(const float* vector, float* product) const {
  multiply_slices(starts_.data(), count(starts_) - 1, columns_.data(), values_.data(), vector,
                  product);
}

void SlicedMatrix::multiply_lanes(const float* vectors, float* products) const {
  multiply_slices_in_lanes(starts_.data(), count(starts_) - 1, columns_.data(), values_.data(),
                           reinterpret_cast<const Lanes*>(vectors),
                           reinterpret_cast<Lanes*>(products));
}

}  // namespace hk

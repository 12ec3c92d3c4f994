#pragma once

#include <array>
#include <functional>
#include <span>

#include "support/types.hpp"

namespace hk {

// The costs from one city to all: +infinity for a forbidden edge. `buffer` may hold them.
using RowSource = std::function<const double*(int city, double* buffer)>;
using Partners = std::span<const std::array<int, 2>>;  // each city's mandatory neighbours, or -1

// The minimum 1-tree under cost * scale + theta[i] + theta[j], by Prim's algorithm. Its last two
// edges are the special city's. Empty if there is none, or if `stopped` turned true.
// The mandatory edges must not close a cycle that avoids the special city.
std::vector<Edge> dense_one_tree(const RowSource& rows, double scale, std::span<const double> theta,
                                 Partners partners, const std::function<bool()>& stopped = {});

}  // namespace hk

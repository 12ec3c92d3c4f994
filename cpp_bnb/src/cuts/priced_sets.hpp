#pragma once

#include "state/node.hpp"

namespace hk {

// The sets of the node's subtour constraints whose price exceeds `least_price`, up to a size of
// `most_cities`. The flow enters each once. Of those that overlap, the largest is kept.
std::vector<std::span<const int>> priced_sets(const Node& node, double least_price,
                                              double most_cities);

}  // namespace hk

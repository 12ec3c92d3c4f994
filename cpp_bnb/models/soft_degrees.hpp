#pragma once

#include "layers.hpp"
#include "trees/model_graph.hpp"

namespace hk {

// How much dearer than a tree edge a rival may be and still count, in its cities' reach.
inline constexpr std::array kSoftnesses = {0.02, 0.08};
inline constexpr int kSoftColumns = 2 * kSoftnesses.size();

// The degrees of `tree`, the 1-tree at `theta`, if each edge is shared with the edges that could
// join the same two parts for little more. Unlike the true degrees, they do not jump at a tie.
// A city's row holds its degree - 2 at each softness, then its sum of share * (1 - share) at each.
Table soft_degrees(const ModelGraph& graph, const OneTree& tree, std::span<const double> theta,
                   std::span<const double> reach);

}  // namespace hk

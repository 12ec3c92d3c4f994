#pragma once

#include "problem/neighbours.hpp"
#include "state/context.hpp"

namespace hk {

// Describes the candidates of least marginal cost, and the edges that the ascent gave some `flow`.
// `climbed` has the ascent's graph and its multipliers. It gives no edges after a stop, or if they
// are too many for a graph, or hold no 1-tree.
EdgeFeatures describe_edges(Context& context, const Node& climbed, std::span<const float> flow,
                            const Candidates& candidates);

// Those edges, each with the model's chance that a shortest tour has it. Empty after a stop.
RankedEdges rank_edges(Context& context, const Node& climbed, std::span<const float> flow,
                       const Candidates& candidates);

}  // namespace hk

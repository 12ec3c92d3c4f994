#pragma once

#include "tours/construction.hpp"

namespace hk {

// Rounds a flow to a tour that keeps the flow's course between clusters. Local search seldom mends
// a wrong course, and a greedy tour takes one in two ways. The flow from one cluster to the next is
// spread over parallel edges, and it takes too many of them. And its last edges may go far out of
// their way to avoid a subtour.
//
// So parallel edges first pool their flow. The loose ends that the flow leaves are then paired with
// no regard for subtours, and the cycles are joined where `candidates` offer a cheap exchange.
//
// The tour may use missing edges. It is empty after a stop, or if the cycles cannot be joined.
Tour rounded_tour(const Problem& problem, const RankedEdges& flow, const Candidates& candidates,
                  Control& control);

}  // namespace hk

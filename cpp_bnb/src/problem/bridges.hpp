#pragma once

#include "problem/neighbours.hpp"

namespace hk {

// Edges across empty space, which lists of nearest neighbours lack. Without them, an ascent on a
// sparse graph moves a cluster's multipliers much too far, since it sees no other way in or out.
//
// With coordinates, a city that has none of its `nearest` in some quadrant (in space, octant) gets
// an edge to the nearest city there. With a matrix, a city gets an edge to the nearest of those
// cities that are nearer to it than to any of its `nearest`. Either way, it is the cities on the
// rim of a cluster that reach the clusters around it.
//
// All bridges are allowed edges. After a stop, some are missing.
std::vector<Edge> find_bridges(const Problem& problem, const Neighbourhood& around,
                               Control& control);

}  // namespace hk

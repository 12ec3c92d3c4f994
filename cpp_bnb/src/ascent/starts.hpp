#pragma once

#include "problem/neighbours.hpp"

namespace hk {

// Multipliers in closed form, as weights, for instances whose best ones an ascent barely reaches.
// Like any others they give a valid bound. Each is empty where it does not apply.

// Minus the cost from one city: the best for cities on a line or along a tree, and nearly so for
// a city far from all others.
std::vector<double> radial_start(const Problem& problem);

// On a lattice, `tree` alternates between two sides. If one side is larger, a tour must take dearer
// edges within it, and this charges for them.
std::vector<double> chequered_start(const Problem& problem, std::span<const Edge> tree,
                                    const Candidates& nearest);

}  // namespace hk

#pragma once

#include "search/bounding.hpp"

namespace hk {

// What the root does first depends on the number of cities. Past each of these:
inline constexpr int kLarge = 1500;        // a good tour should not wait for the whole ascent
inline constexpr int kMostGuessed = 3000;  // a tree on all edges is too dear for a guess
inline constexpr int kHuge = 10'000;       // a new tour is too dear to build every time

// Whether the greedy tour should be improved before the first ascent.
bool needs_early_tour(const Context& context);

// A pass on the core. The first is by a learned rule, if there is one.
AscentPlan ascent_by_hand(const Context& context);
AscentPlan first_ascent(const Context& context);

// For the root or a branch. The subgradient ascent of the paper gets this one round alone.
RoundPlan first_round(const Context& context, Scope scope);

}  // namespace hk

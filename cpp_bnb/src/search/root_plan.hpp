#pragma once

#include "search/bounding.hpp"

namespace hk {

// Whether the greedy tour should be improved before the first ascent.
bool needs_early_tour(const Context& context);

// A pass on the core. The first is by a learned rule, if there is one.
AscentPlan ascent_by_hand(const Context& context);
AscentPlan first_ascent(const Context& context);

// For the root or a branch. The subgradient ascent of the paper gets this one round alone.
RoundPlan first_round(const Context& context, Scope scope);

}  // namespace hk

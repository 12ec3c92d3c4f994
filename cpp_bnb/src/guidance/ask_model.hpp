#pragma once

#include "state/context.hpp"

namespace hk {

// The model's multipliers for `node` (null: the root), as weights. Nothing if there is no model,
// if its caps are reached, or if its answer is not finite or absurdly large.
std::optional<std::vector<double>> ask_model(Context& context, const Node* node);

}  // namespace hk

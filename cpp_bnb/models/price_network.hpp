#pragma once

#include "stop_graph.hpp"
#include "windows/task.hpp"

namespace hk {

// The network of hkdist/learning/windows_network.py, which proposes the prices of a day's stops.
// It gives at most `rounds` proposals for a day. Throws if the parameters do not fit.
windows::PriceModel price_network(const Parameters& parameters, int rounds);

}  // namespace hk

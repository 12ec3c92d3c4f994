#pragma once

#include "windows/soft_walks.hpp"

namespace hk::windows {

// Adds cuts that the walks cross too rarely, and returns the work.
//
// Take a set S of stops, and the stop of S that a tour serves last. It need not precede any stop of
// S, and nor need the stop after it. So a tour leaves S by an arc that touches no predecessor of S.
// This is a subtour cut made stronger by the orders (Balas, Fischetti and Pulleyblank, 1995), and
// its mirror image holds for entering S. Likewise, if a precedes b, the way from a to b crosses any
// border between them, and touches nothing that precedes a or follows b. Each kind is found as a
// minimum cut in the walks' flow. A priced cut changes only the weights of arcs.
Work separate(const TightDay& tight, const SoftWalks& walks, Prices& prices, Control& control);

}  // namespace hk::windows

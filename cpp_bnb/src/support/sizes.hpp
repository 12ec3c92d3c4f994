#pragma once

namespace hk {

// What a solve does depends on the number of cities. Past each of these:
inline constexpr int kMostCached = 600;           // a matrix of costs outgrows a processor's cache
inline constexpr int kMostCachedOnSphere = 1400;  // its misses cost more than working out an arc
inline constexpr int kSmall = 1000;               // a pass over all edges takes a noticeable time
inline constexpr int kLarge = 1500;            // a good tour should not wait for the whole ascent
inline constexpr int kMostCertified = 1500;    // a certificate's cuts are too dear to check
inline constexpr int kMostGuessed = 3000;      // a tree on all edges is too dear for a guess
inline constexpr int kMostDenseCities = 3000;  // a network cannot read all pairs
inline constexpr int kHuge = 10'000;           // a new tour is too dear to build every time

}  // namespace hk

#pragma once

#include <cstdint>
#include <iterator>
#include <limits>
#include <vector>

#include "support/sizes.hpp"

#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define HK_THREAD_SANITIZER
#endif
#elif defined(__SANITIZE_THREAD__)
#define HK_THREAD_SANITIZER
#endif

// Compiles a kernel once per instruction set; the loader picks one, so a wheel stays portable.
// Clang allows it on no template, and may fail to link a kernel that constructs an object. Other
// processors get their vector code without it.
#if !defined(__x86_64__) || !defined(__GLIBC__) || defined(HK_THREAD_SANITIZER)
#define HK_VECTORISED
#elif defined(__clang__) || __GNUC__ < 12
#define HK_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define HK_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#endif

namespace hk {

using Cost = std::int64_t;    // in the instance's integer units
using Weight = std::int64_t;  // a cost in fixed point, see Units
using Tour = std::vector<int>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr Cost kMaxCost = Cost{1} << 40;
inline constexpr Weight kNoWeight = std::numeric_limits<Weight>::min() / 2;
inline constexpr Weight kInfiniteWeight = std::numeric_limits<Weight>::max() / 2;

// The city that a 1-tree joins by two edges to a spanning tree of the others.
inline constexpr int kSpecialCity = 0;

struct Edge {
  int u, v;
  int other(int city) const { return u ^ v ^ city; }
  Edge ordered() const { return u < v ? *this : Edge{v, u}; }
  auto operator<=>(const Edge&) const = default;
};

enum class EdgeState : std::uint8_t {
  kFree,
  kParked,  // free, but so dear that the ascent leaves it out until it is priced again
  kMandatory,
  kForbidden,
};

inline bool is_open(EdgeState state) { return state <= EdgeState::kParked; }

template <class Container>
int count(const Container& container) {
  return static_cast<int>(std::size(container));
}

}  // namespace hk

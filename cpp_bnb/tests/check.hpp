#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace hk::testing {

struct Case {
  const char* name;
  void (*run)();
};

inline std::vector<Case>& cases() {
  static std::vector<Case> all;
  return all;
}

// Multiplies the number of seeded instances in each property test.
inline int effort = 1;

inline void expect(bool holds, long seed = -1, const char* file = __builtin_FILE(),
                   int line = __builtin_LINE()) {
  if (holds) return;
  throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ", seed " +
                           std::to_string(seed));
}

}  // namespace hk::testing

#define TEST(name)                                                                        \
  static void name();                                                                     \
  static const bool name##_known = (hk::testing::cases().push_back({#name, name}), true); \
  static void name()

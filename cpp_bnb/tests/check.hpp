#pragma once

#include <source_location>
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

inline void expect(bool holds, long seed = -1,
                   std::source_location where = std::source_location::current()) {
  if (holds) return;
  throw std::runtime_error(std::string(where.file_name()) + ":" + std::to_string(where.line()) +
                           ", seed " + std::to_string(seed));
}

}  // namespace hk::testing

#define TEST(name)                                                                        \
  static void name();                                                                     \
  static const bool name##_known = (hk::testing::cases().push_back({#name, name}), true); \
  static void name()

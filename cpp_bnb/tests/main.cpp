// Usage: hk_tests [EFFORT [PART_OF_A_NAME]]
#include <cstdio>
#include <cstring>

#include "check.hpp"

int main(int argc, char** argv) {
  if (argc > 1) hk::testing::effort = std::stoi(argv[1]);
  int passed = 0, failed = 0;
  for (const auto& [name, run] : hk::testing::cases()) {
    if (argc > 2 && !std::strstr(name, argv[2])) continue;
    try {
      run();
      ++passed;
    } catch (const std::exception& error) {
      std::printf("FAILED %s: %s\n", name, error.what());
      ++failed;
    }
  }
  std::printf("%d passed, %d failed\n", passed, failed);
  return failed > 0 || passed == 0;
}

cmake_minimum_required(VERSION 3.20)
project(cpp_bnb LANGUAGES CXX)

option(HK_WERROR "Treat warnings as errors" OFF)
option(HK_TESTS "Build the C++ tests" OFF)
set(HK_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

find_package(Threads REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS src/*/*.cpp models/*.cpp)
add_library(hk_core STATIC ${sources})
target_include_directories(hk_core PUBLIC src models)
target_compile_features(hk_core PUBLIC cxx_std_20)
target_link_libraries(hk_core PUBLIC Threads::Threads)
set_target_properties(hk_core PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
# A few large translation units build several times faster than many small ones.
set_target_properties(hk_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
# No fused multiply-adds: TSPLIB's rounding must not depend on the processor.
target_compile_options(hk_core PUBLIC -Wall -Wextra -fopenmp-simd -ffp-contract=off -fno-math-errno
                                      -fno-trapping-math $<$<BOOL:${HK_WERROR}>:-Werror>)
# Hot loops use & and | on conditions on purpose, to spare a branch.
target_compile_options(hk_core PUBLIC $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-bitwise-instead-of-logical>)
if(HK_SANITIZE)
  target_compile_options(hk_core PUBLIC -O1 -g1 -fsanitize=${HK_SANITIZE} -fno-sanitize-recover=all)
  target_link_options(hk_core PUBLIC -fsanitize=${HK_SANITIZE})
endif()

if(HK_TESTS)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/*.cpp)
  add_executable(hk_tests ${test_sources})
  target_link_libraries(hk_tests PRIVATE hk_core)
  set_target_properties(hk_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

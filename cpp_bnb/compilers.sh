#!/usr/bin/env bash
# Builds the core with warnings as errors and runs its tests, once for each compiler named:
#
#   cpp_bnb/compilers.sh g++-11 clang++-14 'clang++-16 -stdlib=libc++' aarch64-linux-gnu-g++
#
# The tests of an aarch64 cross-compiler run under qemu-aarch64.
set -euo pipefail
cd "$(dirname "$0")/.."

for compiler in "$@"; do
    read -r program flags <<< "$compiler"
    folder=build/${compiler//[^a-z0-9]/_}
    runner=()
    if [[ $program == aarch64-* && $(uname -m) != aarch64 ]]; then
        runner=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
    fi
    cmake -S cpp_bnb -B "$folder" -G Ninja -DHK_TESTS=ON -DHK_WERROR=ON \
        -DCMAKE_CXX_COMPILER="$program" -DCMAKE_CXX_FLAGS="-O2 $flags" > /dev/null
    cmake --build "$folder" -j2 -- --quiet
    echo "$compiler:"
    "${runner[@]}" "$folder/hk_tests"
done

#!/usr/bin/env bash
# Builds the CMake project in the working directory. Usage: build-native.sh [BUILD-FOLDER [TARGET]]
set -euo pipefail

build=${1:-build/native}
# With relative paths in its keys, ccache serves every copy of the repository, such as the one that a test installs.
export CCACHE_BASEDIR=$PWD
[[ -f $build/build.ninja ]] ||
  cmake -S . -B "$build" -G Ninja --log-level=WARNING "-DCMAKE_CXX_COMPILER_LAUNCHER=$(command -v ccache || true)"
# Ninja's own choice is two more jobs than there are cores, which is too much memory for small machines.
cmake --build "$build" --target "${2:-all}" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

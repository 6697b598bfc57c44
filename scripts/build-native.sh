#!/usr/bin/env bash
# Builds the CMake project in the working directory. Usage: build-native.sh [BUILD-FOLDER]
set -euo pipefail

build=${1:-build/native}
[[ -f $build/build.ninja ]] || cmake -S . -B "$build" -G Ninja --log-level=WARNING
# Ninja's own choice is two more jobs than there are cores, which is too much memory for small machines.
cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

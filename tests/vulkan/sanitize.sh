#!/usr/bin/env bash
# Runs the Vulkan tests against a recorder and a player that are built with AddressSanitizer and UBSan.
# Usage: sanitize.sh [VITEST-ARGUMENT…]. It is too slow for CI. Run `npm run setup` first.
set -euo pipefail
cd "$(dirname "$0")/../.."

export CARBON_NATIVE_DIR=$PWD/packages/native-capture/build/sanitized
cmake -S packages/native-capture -B "$CARBON_NATIVE_DIR" -G Ninja -DCARBON_SANITIZE=address,undefined
cmake --build "$CARBON_NATIVE_DIR" --parallel "$(nproc)" --target carbon-recorder carbon-player

SANITIZER_RUNTIME="$(c++ -print-file-name=libasan.so):$(c++ -print-file-name=libstdc++.so)"
export SANITIZER_RUNTIME
# Drivers leak, and page_guard and some test programs handle SIGSEGV themselves.
export ASAN_OPTIONS=detect_leaks=0:handle_segv=0:alloc_dealloc_mismatch=0
# ffmpeg imports the whole pages around its heap blocks, so reading what it imported trips the redzones.
node_modules/.bin/vitest run tests/vulkan/{programs,memory,options,real-programs}.test.ts -t '^(?!.*ffmpeg)' "$@"

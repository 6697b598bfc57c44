#!/usr/bin/env bash
# Runs an API's tests against a recorder and a player that are built with AddressSanitizer and UBSan.
# Usage: sanitize.sh [vulkan|gles|opencl|all [VITEST-ARGUMENT…]]. TESTS, if set, is a pattern for their names.
# It is too slow for CI. Run `npm run setup` first.
set -euo pipefail
cd "$(dirname "$0")/.."

vulkan=(tests/vulkan/{programs,memory,options,real-programs}.test.ts)
gles=(tests/gles/{programs,options,player,windows,lookups,shaders}.test.ts)
opencl=(tests/opencl)
case ${1:-all} in
  vulkan) tests=("${vulkan[@]}") ;;
  gles) tests=("${gles[@]}") ;;
  opencl) tests=("${opencl[@]}") ;;
  all) tests=("${vulkan[@]}" "${gles[@]}" "${opencl[@]}") ;;
  *) echo "the API must be vulkan, gles, opencl or all, not $1" >&2 && exit 2 ;;
esac

export CARBON_NATIVE_DIR=$PWD/packages/native-capture/build/sanitized
cmake -S packages/native-capture -B "$CARBON_NATIVE_DIR" -G Ninja -DCARBON_SANITIZE=address,undefined
cmake --build "$CARBON_NATIVE_DIR" --parallel "$(nproc)" --target carbon-recorder carbon-player carbon-player-library

SANITIZER_RUNTIME="$(c++ -print-file-name=libasan.so):$(c++ -print-file-name=libstdc++.so)"
export SANITIZER_RUNTIME
# Drivers leak, and page_guard and some test programs handle SIGSEGV themselves. LLVM swaps signal stacks.
export ASAN_OPTIONS=detect_leaks=0:handle_segv=0:alloc_dealloc_mismatch=0:use_sigaltstack=0
# ffmpeg imports the whole pages around its heap blocks, so reading what it imported trips the redzones.
# AddressSanitizer refuses RTLD_DEEPBIND.
node_modules/.bin/vitest run "${tests[@]}" -t "^(?!.*(ffmpeg|deep-plug-in)).*(${TESTS:-})" "${@:2}"

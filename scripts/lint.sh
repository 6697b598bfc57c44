#!/usr/bin/env bash
# Checks the layout of all TypeScript and C++, and the types and imports of the source.
# `--fix` rewrites the layout.
set -uo pipefail
cd "$(dirname "$0")/.."
export PATH=$PWD/node_modules/.bin:$PATH

biome_flags=(--error-on-warnings)
clang_flags=(--dry-run --Werror)
if [[ ${1:-} == --fix ]]; then
  biome_flags+=(--write)
  clang_flags=(-i)
fi

status=0
biome check "${biome_flags[@]}" || status=1
tsc --project tsconfig.check.json || status=1
tsc --project packages/viewer || status=1
depcruise packages/*/src || status=1
# Versions of clang-format disagree, and Debian 12 and 13 both have this one.
find packages tests \( -name build -o -name node_modules \) -prune -o \( -name '*.cpp' -o -name '*.h' \) -print0 |
  xargs -0 -n 40 -P "$(nproc)" clang-format-19 "${clang_flags[@]}" || status=1
exit $status

#!/usr/bin/env bash
# Compiles the shaders with which a bake reads and uploads contents. Run it after changing one, and commit its output,
# so that building Carbon needs no shader compiler.
set -euo pipefail
cd "$(dirname "$0")/../packages/transforms/src/slice/vulkan/read-back/shaders"
binary=$(mktemp)
trap 'rm -f "$binary"' EXIT
{
  echo '// Written by scripts/compile-read-back-shaders.sh from the files in shaders/.'
  echo
  echo '/** SPIR-V 1.0, in Base64. */'
  echo 'export const SHADERS = {'
  for shader in *.comp *.frag *.vert; do
    glslangValidator --quiet --target-env vulkan1.0 -g0 -Os -o "$binary" "$shader" >&2
    printf "  '%s':\n    '%s',\n" "$shader" "$(base64 -w0 "$binary")"
  done
  echo '};'
} >../compiled-shaders.ts

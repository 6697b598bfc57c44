#!/usr/bin/env bash
# Installs what is missing, then builds. Usage: setup.sh [--tests | --bench]
#   --tests  also the drivers, programs and tools that the tests use
#   --bench  also those, and the tracers that the benchmark compares with
set -euo pipefail
cd "$(dirname "$0")/.."

fail() {
  echo "setup: $1" >&2
  exit "${2:-1}"
}

case ${1:-} in
  '') jobs='build|run' ;;
  --tests) jobs='build|run|tests' ;;
  --bench) jobs='build|run|tests|bench' ;;
  *) fail "unknown option $1: the options are --tests and --bench" 2 ;;
esac

install_debian_packages() {
  local wanted missing=() as_root=()
  wanted=$(sed -En "s/^($jobs) //p" scripts/debian-packages.txt | xargs)
  if ! command -v apt-get >/dev/null; then
    echo "setup: this is not Debian, so nothing is installed. Carbon needs the equivalents of: $wanted" >&2
    return
  fi
  for package in $wanted; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null | sort -u) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "there is no sudo. As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get -qq -o Acquire::Retries=3 update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 \
    -o Dpkg::Use-Pty=0 install --yes --no-install-recommends "${missing[@]}" >/dev/null
}

# The version that the manifest names goes in .tools, and any other pnpm is left alone.
install_pnpm() {
  local version
  version=$(sed -En 's/.*"packageManager": "pnpm@(.*)".*/\1/p' package.json)
  grep -qs "\"version\": \"$version\"" .tools/node_modules/pnpm/package.json ||
    npm install --prefix .tools --no-audit --no-fund --ignore-scripts --save-exact --loglevel error "pnpm@$version"
}

node -e 'process.exit(process.features.require_module ? 0 : 1)' || fail "Carbon needs Node 20.19, or 22.12 or later"
install_debian_packages
install_pnpm
export PATH=$PWD/.tools/node_modules/.bin:$PWD/node_modules/.bin:$PATH TURBO_TELEMETRY_DISABLED=1
pnpm install --frozen-lockfile --ignore-scripts --prod=false --config.confirm-modules-purge=false --reporter silent ||
  fail "pnpm install failed: run .tools/node_modules/.bin/pnpm install --frozen-lockfile --ignore-scripts to see why"

echo "Building. The first time takes a few minutes." >&2
turbo run build build:native --no-update-notifier --output-logs errors-only --ui stream >&2
tsup --silent

if [[ $jobs == *tests* ]]; then
  bash scripts/fetch-vulkan-1.4.sh
  {
    (cd packages/native-capture && bash ../../scripts/build-native.sh build/native probes)
    (cd tests/programs && bash ../../scripts/build-native.sh build)
  } | { grep -v '^\[' || true; } >&2
fi

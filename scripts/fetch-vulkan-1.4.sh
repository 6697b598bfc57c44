#!/usr/bin/env bash
# Puts what the tests need of Vulkan 1.4 in .tools/vulkan-1.4/, and installs nothing:
#   icd.json         a manifest for a Vulkan 1.4 lavapipe (for VK_ICD_FILENAMES)
#   include/         the Vulkan headers
#   registry/vk.xml  the registry of the same version
#   layers/          a validation layer that knows Vulkan 1.4 (for VK_LAYER_PATH)
# Lavapipe's own libraries (LLVM, xcb) must be there already: mesa-vulkan-drivers brings them.
set -euo pipefail

target=$(cd "$(dirname "$0")/.." && pwd)/.tools/vulkan-1.4
codename=$(. /etc/os-release && echo "${VERSION_CODENAME:-}")

fail() {
  echo "fetch-vulkan-1.4: $1" >&2
  exit 1
}

# unpack SUITE PACKAGE: extracts a package into $work/PACKAGE. Apt keeps its usual proxy and keys, but gets
# sources, lists and a cache of its own, so the system's are untouched and root is not needed.
unpack() {
  local suite=$1 package=$2 state=$work/apt-$1 mirror
  local apt=(timeout 600 apt-get -qq -o "APT::Sandbox::User=$(id -un)" -o Acquire::Languages=none
    -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache")
  if [[ ! -d $state ]]; then
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $codename" | sed -n 1p)
    [[ -n $mirror ]] || fail "apt's sources name no mirror for Debian $codename"
    mkdir -p "$state/lists/partial" "$state/cache/archives/partial"
    echo "deb $mirror $suite main" >"$state/sources.list"
    "${apt[@]}" --error-on=any update || fail "cannot read the package list of $suite"
  fi
  echo "Fetching $package from $suite" >&2
  (cd "$state" && "${apt[@]}" download "$package/$suite") || fail "cannot download $package from $suite"
  dpkg-deb --extract "$state/${package}_"*.deb "$work/$package"
}

# keep PACKAGE LIBRARY FOLDER: moves one library out of an unpacked package, once it is known to load here.
keep() {
  local library missing
  library=$(find "$work/$1" -type f -name "$2" -print -quit)
  [[ -n $library ]] || fail "$1 no longer holds $2"
  missing=$(ldd "$library" 2>&1 | grep 'not found' || true)
  [[ -z $missing ]] || fail "$2 cannot load; install mesa-vulkan-drivers and try again:"$'\n'"$missing"
  mkdir -p "$3"
  mv "$library" "$3/"
}

fetch_headers() {
  unpack trixie libvulkan-dev
  rm -rf "$target/include"
  mv "$work/libvulkan-dev/usr/include" "$target/include"
  mkdir -p "$target/registry"
  mv "$work/libvulkan-dev/usr/share/vulkan/registry/vk.xml" "$target/registry/"
}

fetch_driver() {
  local library=libvulkan_lvp.so
  if [[ $codename == bookworm ]]; then
    unpack bookworm-backports mesa-vulkan-drivers
    keep mesa-vulkan-drivers $library "$target/driver"
    # The loader resolves a relative path against the manifest, so the folder can move.
    library=./driver/$library
  else
    compgen -G "/usr/lib/*/$library" >/dev/null || fail "lavapipe is missing: install mesa-vulkan-drivers"
  fi
  cat >"$target/icd.json" <<JSON
{ "file_format_version": "1.0.0", "ICD": { "api_version": "1.4.0", "library_path": "$library" } }
JSON
}

fetch_layer() {
  local library=libVkLayer_khronos_validation.so
  # Debian 13's layer needs a newer C library than Debian 12 has. Chromium carries one that is built for it.
  if [[ $codename == bookworm ]]; then
    [[ -f /usr/lib/chromium/$library ]] || fail "$library is missing: install chromium"
    install -D "/usr/lib/chromium/$library" "$target/layers/$library"
  else
    unpack trixie vulkan-validationlayers
    keep vulkan-validationlayers $library "$target/layers"
  fi
  cat >"$target/layers/validation.json" <<JSON
{
  "file_format_version": "1.2.0",
  "layer": {
    "name": "VK_LAYER_KHRONOS_validation",
    "type": "GLOBAL",
    "library_path": "./$library",
    "api_version": "1.4.309",
    "implementation_version": "1",
    "description": "Khronos validation layer",
    "instance_extensions": [
      { "name": "VK_EXT_debug_report", "spec_version": "9" },
      { "name": "VK_EXT_debug_utils", "spec_version": "1" },
      { "name": "VK_EXT_layer_settings", "spec_version": "2" },
      { "name": "VK_EXT_validation_features", "spec_version": "2" }
    ]
  }
}
JSON
}

mkdir -p "$target"
# Test files run side by side, and each may ask for the fetch.
exec 9>"$target/.lock"
flock 9
work=$(mktemp -d "$target/.work-XXXXXX")
trap 'rm -rf "$work"' EXIT

# Each step writes the file that is tested here last, so an interrupted step runs again.
[[ -s $target/registry/vk.xml ]] || fetch_headers
[[ -s $target/icd.json ]] || fetch_driver
[[ -s $target/layers/validation.json ]] || fetch_layer

packages:
  - packages/*
# The manifests name each other as npm does, so that npm can pack them and install the repository from git.
overrides:
  '@pvrcbn/cli': workspace:*
  '@pvrcbn/format': workspace:*
  '@pvrcbn/framespec': workspace:*
  '@pvrcbn/native-capture': workspace:*
  '@pvrcbn/transforms': workspace:*
ignoredBuiltDependencies:
  - esbuild

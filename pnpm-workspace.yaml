packages:
  - packages/*
# The manifests name each other by plain versions, which npm understands too.
linkWorkspacePackages: true
ignoredBuiltDependencies:
  - esbuild

// The layers of docs/architecture.md. `npm run lint` checks them.
const PACKAGES = [['framespec', 'format'], ['native-capture'], ['transforms'], ['cli', 'viewer']];
const FOLDERS = [
  ['core'],
  ['model'],
  ['slice'],
  ['transforms'],
  ['files', 'loading'],
  ['live', 'export', 'inspect', 'verify', 'harness'],
];

/** For each layer, a rule against importing from those above it. */
const downwards = (layers, pathOf) =>
  layers.slice(0, -1).map((layer, at) => ({
    name: `${layer.join('-')}-imports-upwards`,
    severity: 'error',
    from: { path: pathOf(`(${layer.join('|')})`) },
    to: {
      path: pathOf(
        `(${layers
          .slice(at + 1)
          .flat()
          .join('|')})`,
      ),
    },
  }));

module.exports = {
  forbidden: [
    ...downwards(PACKAGES, (names) => `^packages/${names}/`),
    ...downwards(FOLDERS, (names) => `^packages/transforms/src/${names}/`),
    {
      name: 'import-circle',
      comment: 'Imports of types alone are erased, and a dynamic import runs later, so neither closes a circle.',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only', 'dynamic-import'] } },
    },
  ],
  options: {
    includeOnly: '^packages/[^/]+/src/',
    exclude: '/generated/',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.check.json' },
  },
};

import { gles } from '@pvrcbn/native-capture/gles';
import { expect, it } from 'vitest';
import { signatures } from '../../packages/native-capture/src/generated/gles/facts.js';
import { storageWrites } from '../../packages/transforms/src/model/gles/storage-blocks.js';
import { hasKnownEffects } from '../../packages/transforms/src/slice/gles/known-effects.js';

it('knows the effects of every recorded command', () => {
  const commands = JSON.parse(signatures).filter(({ kind }) => kind === 'command');
  expect(commands.length).toBeGreaterThan(500);
  expect(commands.map(({ name }) => gles.canonical(name)).filter((name) => !hasKnownEffects(name))).toEqual([]);
  expect(hasKnownEffects('glBegin')).toBe(false);
});

it.each([
  ['layout(std430, binding = 1) readonly buffer A { int a; }; layout(binding=2) buffer B { int b; };', [0, 2]],
  ['#version 310 es\nreadonly buffer A { int a; }; // buffer B {', [1, 2]],
  ['layout(binding = 1) /* readonly */ buffer A { int a; };', [0, 1, 2]],
  ['layout(binding = 1) readonly buffer A { int a; }; layout(binding = N) buffer B { int b; };', [0, 1, 2]],
  ['#define readonly\nlayout(binding = 1) readonly buffer A { int a; };', [0, 1, 2]],
  ['layout(binding = 1)\n#if 0\nreadonly\n#endif\nbuffer A { int a; };', [0, 1, 2]],
  ['layout(binding = 1) readonly buffer A { int a; }; layout(binding = 0) buffer B { int b; } many[2];', [0, 1, 2]],
  [undefined, [0, 1, 2]],
])('finds the storage buffers that %j may write', (source, bindings) => {
  expect([0, 1, 2].filter(storageWrites([source]))).toEqual(bindings);
});

import { gles } from '@pvrcbn/native-capture/gles';
import { expect, it } from 'vitest';
import { signatures } from '../../packages/native-capture/src/generated/gles/facts.js';
import { hasKnownEffects } from '../../packages/transforms/src/gles/known-effects.js';

it('knows the effects of every recorded command', () => {
  const commands = JSON.parse(signatures).filter(({ kind }) => kind === 'command');
  expect(commands.length).toBeGreaterThan(500);
  expect(commands.map(({ name }) => gles.canonical(name)).filter((name) => !hasKnownEffects(name))).toEqual([]);
  expect(hasKnownEffects('glBegin')).toBe(false);
});

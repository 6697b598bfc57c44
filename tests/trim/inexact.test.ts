import { join } from 'node:path';
import { createCall, Schema } from '@pvrcbn/format';
import { writeTrace } from '@pvrcbn/format/node';
import { expect, it } from 'vitest';
import { attemptCarbon, carbon, scratch } from '../support/index.js';

const schema = new Schema([{ kind: 'command', name: 'otherCall', api: 'other', id: 1, params: [] }]);
const NAMED = /the result of otherCall may differ from the original: the effects are unknown/;

it('names what a cut cannot rebuild when it is made, when it is cut again, in info and in replay', async () => {
  const [whole, cut, again] = ['whole', 'cut', 'again'].map((name) => join(scratch(), `${name}.pvrcbn`));
  const frames = [0, 1, 2].map((frame) => createCall(schema, 'otherCall', {}).at({ frame, endsFrame: true }));
  await writeTrace(whole, frames);
  expect((await carbon(['info', whole])).stdout).not.toMatch(NAMED);

  expect((await carbon(['trim', whole, '--frames', '1-2', '-o', cut])).stderr).toMatch(NAMED);
  expect((await carbon(['transform', cut, '-o', again, '--use', 'dropQueries'])).stderr).toMatch(NAMED);
  expect((await carbon(['info', again])).stdout).toMatch(NAMED);
  expect(JSON.parse((await carbon(['info', again, '--json'])).stdout).properties.inexact).toHaveLength(1);
  expect((await attemptCarbon(['replay', again, '--offscreen'])).stderr).toMatch(NAMED);
});

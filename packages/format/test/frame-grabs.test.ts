import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { createCall, encodePng, frameGrabs, Schema } from '../src/index.js';
import { extractBundle, writeTrace } from '../src/node.js';
import { collect, readPath, throughBundle } from './read-back.js';
import { scratch } from './scratch.js';
import { fields, toyCall } from './toy-api.js';

const params = fields({ width: 'u32', height: 'u32', downscale: 'u32', pixels: 'data' });
const OWN = new Schema([{ kind: 'command', name: 'carbonFrameGrab', id: 16000, api: 'carbon', params }]);
const pattern = (size, seed) => Uint8Array.from({ length: size }, (_, at) => at * at + seed);
const grab = (frame, seed, size = 31 * 20 * 3) =>
  createCall(OWN, 'carbonFrameGrab', { width: 31, height: 20, downscale: 1, pixels: pattern(size, seed) }, { frame });
const end = (frame) => toyCall('present', {}, { frame, endsFrame: true });
const rgbOf = (file) => Uint8Array.from(PNG.sync.read(Buffer.from(file)).data.filter((_, at) => at % 4 < 3));

test('extracting a bundle writes each grab as a PNG beside parts that still read', async () => {
  const [bundle, folder] = [scratch(), scratch('parts')];
  await writeTrace(bundle, [grab(3, 1), end(3), end(4), grab(5, 2), grab(5, 3), end(5)]);
  await extractBundle(bundle, folder);
  expect(readdirSync(join(folder, 'grabs')).sort()).toEqual(['frame-3.png', 'frame-5-1.png', 'frame-5.png']);
  expect(rgbOf(readFileSync(join(folder, 'grabs', 'frame-5-1.png')))).toEqual(pattern(31 * 20 * 3, 3));
  expect(await readPath(folder)).toEqual(await readPath(bundle));
});

test('a grab whose pixels do not fit its size is damage', async () => {
  await expect(collect(frameGrabs(await throughBundle([grab(0, 0, 10)])))).rejects.toThrow('the grab of frame 0');
});

test('a PNG keeps alpha', async () => {
  const pixels = pattern(5 * 3 * 4, 9);
  expect(Uint8Array.from(PNG.sync.read(Buffer.from(await encodePng({ width: 5, height: 3, pixels }))).data)).toEqual(
    pixels,
  );
});

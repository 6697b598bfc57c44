import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { TraceError } from '../src/index.js';
import { bundleParts, openTrace, recoverBundle, writeTrace } from '../src/node.js';
import { name, RECORDED_LINES, recording } from './raw-parts.js';
import { collect, readPath } from './read-back.js';
import { scratch, scratchFile, scratchFolder } from './scratch.js';
import { toyCall, toyFrames } from './toy-api.js';

const noise = (seed) =>
  Uint8Array.from({ length: 1500 }, (_, at) => Math.imul(seed * 1500 + at, 0x9e3779b1) ** 2 / 2 ** 30);

/** Forty frames, each with bulk data of its own. */
const UPLOADS = Array.from({ length: 40 }, (_, frame) => [
  toyCall('upload', { first: noise(frame) }, { number: 2 * frame, frame }),
  toyCall('present', {}, { number: 2 * frame + 1, frame, endsFrame: true }),
]).flat();

async function bundleOf(calls, options?) {
  const path = scratch();
  await writeTrace(path, calls, options);
  return readFileSync(path);
}

async function recovered(bytes) {
  const path = scratch();
  const recovery = await recoverBundle(scratchFile(bytes), path);
  return { ...recovery, ...(await readPath(path)), path };
}

const framesOrNone = (bytes) =>
  recovered(bytes).catch((error) => (error instanceof TraceError ? undefined : Promise.reject(error)));

describe.each([
  ['deflated', {}],
  ['stored', { store: true }],
])('a %s bundle that is cut short', (_, options) => {
  test('gives more whole frames the later the cut, each as it was', async () => {
    const whole = await bundleOf(toyFrames([...Array(3000).keys()]), options);
    const { lines } = await readPath(scratchFile(whole));
    const counts = [];
    for (const share of [0.01, 0.3, 0.6, 0.8, 0.9, 0.95, 0.999]) {
      const saved = await framesOrNone(whole.subarray(0, whole.length * share));
      counts.push(saved?.info.frames.count ?? 0);
      expect((saved?.lines ?? []).join()).toBe(lines.slice(0, 3 * counts.at(-1)).join());
    }
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
    expect([counts[0], counts[6]]).toEqual([0, 3000]);
    expect(new Set(counts).size).toBeGreaterThan(3);
  });

  test('is the same whether or not zeros stand for the rest', async () => {
    const whole = await bundleOf(toyFrames([...Array(3000).keys()]), options);
    const cut = Math.floor(whole.length * 0.9);
    const [short, padded] = [await recovered(whole.subarray(0, cut)), await recovered(Buffer.from(whole).fill(0, cut))];
    expect(padded.info).toEqual(short.info);
    expect(short).toMatchObject({ info: { complete: false }, lost: { frames: 3000 - short.info.frames.count } });
  });
});

test('opening a bundle that is cut short gives the place and the remedy', async () => {
  const path = scratchFile((await bundleOf(UPLOADS)).subarray(0, 5000));
  await expect(openTrace(path)).rejects.toThrow(/ends at byte 5000 .*carbon bundle --recover/);
});

test('a frame is kept only if all its bulk data is there', async () => {
  const entries = Object.entries(unzipSync(await bundleOf(UPLOADS)));
  const zip = Buffer.from(
    zipSync(Object.fromEntries(entries.sort(([a], [b]) => Number(a[0] === 'd') - Number(b[0] === 'd'))), { level: 0 }),
  );
  const { path, info } = await recovered(zip.subarray(0, zip.indexOf(noise(25)) + 1499));
  expect(info.frames).toEqual({ first: 0, last: 24, count: 25 });
  const trace = await openTrace(path);
  expect(await (await collect(trace.calls({ first: 24 })))[0].args.first.read()).toEqual(noise(24));
  await trace.close();
});

describe('with several threads', () => {
  async function recorded() {
    const path = scratch();
    await bundleParts(scratchFolder(recording()), path, { store: true });
    return readFileSync(path);
  }

  test("a changed byte in one thread's part ends the trace at the last whole frame before it", async () => {
    const bytes = await recorded();
    bytes[bytes.indexOf(name('calls', 0, 2)) + 100] ^= 1;
    const { lines, causes, info } = await recovered(bytes);
    expect(lines).toEqual(RECORDED_LINES.slice(0, 7));
    expect(causes[0]).toContain(name('calls', 0, 2));
    expect(info.properties.history).toEqual([{ transform: 'recover', causes }]);
  });

  test('the index shows that the last part of a stream is gone', async () => {
    const { [name('calls', 1, 1)]: _, ...rest } = unzipSync(await recorded());
    expect((await recovered(zipSync(rest))).lines).toEqual(RECORDED_LINES.slice(0, 3));
  });

  test('a sound bundle, or one that lost only its directory, comes back whole', async () => {
    const bytes = await recorded();
    for (const given of [bytes, bytes.subarray(0, -30)]) {
      expect(await recovered(given)).toMatchObject({ lines: RECORDED_LINES, causes: [], info: { complete: true } });
    }
  });

  test('a parts folder is recovered too', async () => {
    const path = scratch();
    await recoverBundle(scratchFolder({ ...recording(), [name('data', 1, 0)]: undefined }), path);
    expect((await readPath(path)).lines).toEqual(RECORDED_LINES.slice(0, 3));
  });
});

test('a trace without frames keeps every call before the damage', async () => {
  const whole = await bundleOf(
    Array.from({ length: 5000 }, (_, count) => toyCall('draw', { count }, { number: count })),
    { store: true },
  );
  const { lines } = await recovered(whole.subarray(0, whole.length / 2));
  expect(lines.length).toBeGreaterThan(2000);
  expect(lines.at(-1)).toBe(`${lines.length - 1} f0 t0 draw(count: ${lines.length - 1})`);
});

test('nothing is written when nothing can be saved, and the input is never replaced', async () => {
  const [input, output] = [scratchFile((await bundleOf(UPLOADS)).subarray(0, 2000)), scratch()];
  await expect(recoverBundle(input, output)).rejects.toThrow('no whole frame stands before the damage');
  await expect(recoverBundle(input, input)).rejects.toThrow('is the input');
  writeFileSync(input, 'GFXR and so on');
  await expect(recoverBundle(input, output)).rejects.toThrow('GFXReconstruct');
  expect(existsSync(output)).toBe(false);
});

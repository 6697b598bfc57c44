import { describe, expect, it } from 'vitest';
import { vulkanCase, vulkanCases } from '../support/index.js';
import {
  attemptRecording,
  CAPABLE,
  callsOf,
  expectCutsFaithful,
  expectFaithful,
  probe,
  recording,
} from './round-trip.js';

/** What docs/memory-tracking.md says that a mode cannot do. */
const BEYOND = {
  page_guard: ['memory-read-syscall', 'memory-blocked-signals'],
  compare: [],
  write_watch: [],
};
const MEMORY_CASES = vulkanCases().filter(({ name }) => name.startsWith('memory-'));
const inMode = (mode: string, more = {}) => ({ options: { memoryTracking: { mode }, ...more } });
const writesOf = async (recorded) =>
  (await callsOf(recorded, 'carbonWriteMemory')).map(({ frame, args }) => ({ frame, ...args }));

describe.concurrent.each(Object.keys(BEYOND))('%s [option memoryTracking.mode]', (mode) => {
  it.each(MEMORY_CASES.filter(({ name }) => !BEYOND[mode].includes(name)))('$name', async ({ name, driver }) => {
    await expectFaithful(await recording(vulkanCase(name, { frames: 3 }), { driver, ...inMode(mode) }));
  });

  it("never records the device's writes as the host's", async () => {
    const writes = await writesOf(
      await recording(vulkanCase('memory-submit-while-writing', { frames: 3 }), inMode(mode)),
    );
    // The host fills the buffer once, and from then on writes only the eight words from this one.
    const hostPart = 4 * (64 * 32 + 256);
    expect(writes.length).toBeGreaterThan(20);
    expect(
      writes.slice(1).filter(({ offset, dataSize }) => offset < hostPart || Number(offset) + dataSize > hostPart + 32),
    ).toEqual([]);
  });
});

describe.concurrent('page_guard', () => {
  it.each(BEYOND.page_guard)('cannot run %s', async (name) => {
    expect((await attemptRecording(vulkanCase(name), inMode('page_guard'))).status).not.toBe(0);
  });

  it('gives way to compare where its file would pass the limit on file size', async () => {
    const limited = ['bash', '-c', 'ulimit -f 1; exec "$@"', '-', ...probe('answers')];
    // Lavapipe 25 keeps memory in a file of its own, and would meet the limit first.
    const options = { ...inMode('page_guard'), driver: 'swiftshader', window: false };
    expect(await attemptRecording(limited, options)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('so compare is used'),
    });
  });

  it.each([
    ['read_write', 'read 1\nwrite 1\n'],
    ['r', 'read 1\nwrite 1\n'],
    ['w', 'read 0\nwrite 1\n'],
    ['disable', 'read 0\nwrite 0\n'],
  ])("brings in the device's writes at level %s [option pageGuard.sync]", async (sync, seen) => {
    const options = { ...inMode('page_guard', { pageGuard: { sync } }), env: CAPABLE };
    expect((await recording(probe('unsynchronised-access'), options)).stdout).toBe(seen);
  });
});

describe.concurrent('with tracking off', () => {
  const off = { options: { memoryTracking: { enable: false } } };

  it('records what is flushed, whole [option memoryTracking.enable]', async () => {
    const recorded = await recording(vulkanCase('memory-flush', { frames: 3 }), off);
    expect((await writesOf(recorded)).map(({ dataSize }) => dataSize)).toEqual([16384, ...Array(6).fill(512)]);
    await expectFaithful(recorded);
  });

  it('records what is unmapped', async () => {
    await expectFaithful(await recording(vulkanCase('memory-map-offsets', { frames: 3 }), off));
  });

  it('misses the rest', async () => {
    expect(await writesOf(await recording(vulkanCase('memory-persistent', { frames: 3 }), off))).toEqual([]);
  });
});

describe.concurrent("a cut keeps the host's bytes that equal what an aliasing optimal image left", () => {
  it.each(['written-over-image', 'written-over-image-while-busy', 'written-over-destroyed-image-while-busy'])(
    '%s',
    async (name) => {
      await expectCutsFaithful(await recording(probe(name, '--frames', '4')), 2);
    },
  );
});

it('serves a program that is told its memory is not coherent', async () => {
  await expectFaithful(await recording(probe('not-coherent'), { options: { disable: { coherentBit: true } } }));
});

it('flushes and invalidates for memory that really is not coherent', async () => {
  await expectFaithful(await recording(probe('not-coherent'), { env: { ...CAPABLE, NOT_COHERENT: '1' } }));
});

describe.concurrent('memory shared by file descriptor', () => {
  /** The frames in which the importer's memory was recorded. Its contents change before frames 0, 2 and 4. */
  async function framesRecorded(nativeBuffer) {
    const recorded = await recording(probe('imported-by-descriptor'), { options: { nativeBuffer } });
    const imported = (await callsOf(recorded, 'vkAllocateMemory'))[1].args.pMemory;
    return (await writesOf(recorded)).filter(({ memory }) => memory === imported).map(({ frame }) => frame);
  }

  it.each(['imported-by-descriptor', 'exported-by-descriptor', 'exported-and-mapped'])(
    'replays without its source: %s',
    async (name) => {
      await expectFaithful(await recording(probe(name)), { validate: true });
    },
  );

  it('is recorded when it changes, or in every frame [option nativeBuffer.diff]', async () => {
    expect(await framesRecorded({})).toEqual([0, 2, 4]);
    expect(await framesRecorded({ diff: false })).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('is looked at less often, or once [option nativeBuffer.frequency]', async () => {
    expect(await framesRecorded({ frequency: 3 })).toEqual([0, 3]);
    expect(await framesRecorded({ frequency: 0 })).toEqual([0]);
  });

  it('can be left out [option nativeBuffer.enable]', async () => {
    expect(await framesRecorded({ enable: false })).toEqual([]);
  });
});

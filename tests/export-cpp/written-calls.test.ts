import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTrace } from '@pvrcbn/format/node';
import { exportCpp } from '@pvrcbn/transforms/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { nativeBufferOutlivingItsImage } from '../gles/written-calls.js';
import { pollsForPassedStates } from '../replay/passing-states.js';
import { OTHER_DEVICE, WITH_OTHER_DEVICE } from '../replay/recordings.js';
import { CACHED, COHERENT, copyBuffer, WrittenCalls } from '../replay/written-calls.js';
import { pixelAt, readFrame, run, scratch } from '../support/index.js';
import { build, play, programIn } from './built.js';

/** In each kind of memory, the device copies four bytes, and the host then writes beside them and reads all five. */
function writesBesideTheDevice() {
  const written = new WrittenCalls();
  for (const type of [COHERENT, CACHED]) {
    const memory = written.memory(8192, type);
    const [from, to] = [0, 4096].map((offset) => written.buffer(memory, offset, 64));
    written.write(memory, 0, [1, 2, 3, 4]);
    written.run([copyBuffer(from, to, 4)]);
    written.write(memory, 4100, [5]);
    written.onDevice('carbonReadMemory', { memory, offset: 4096, size: 5 });
  }
  return written.calls;
}

describe('exports of written calls', () => {
  const folder = scratch();

  beforeAll(async () => {
    const polls = pollsForPassedStates((written, memory) =>
      written.onDevice('carbonReadMemory', { memory, offset: 4096, size: 5 }),
    );
    const traces = { memory: writesBesideTheDevice(), image: nativeBufferOutlivingItsImage(), polls: polls.calls };
    for (const [label, calls] of Object.entries(traces)) {
      const path = join(scratch(), 'written.pvrcbn');
      await writeTrace(path, calls);
      await exportCpp(path, join(folder, label), { label });
    }
    await build(folder, Object.keys(traces));
  });

  it('keep what the device wrote when the host writes beside it, on a device with other memory types', async () => {
    const reads = scratch();
    const env = { ...WITH_OTHER_DEVICE, VK_INSTANCE_LAYERS: OTHER_DEVICE };
    await run([programIn(folder, 'memory'), '--save-reads', reads], { env });
    const read = [0, 1].map((index) => readFileSync(join(reads, `read-${index}.bin`)).join(''));
    expect(read).toEqual(['12345', '12345']);
  });

  it('end a poll when its state has passed, and not before', async () => {
    const reads = scratch();
    await run([programIn(folder, 'polls'), '--save-reads', reads]);
    expect(readFileSync(join(reads, 'read-0.bin')).join('')).toBe('12345');
  });

  it('write to a native buffer after its EGL image is destroyed', async () => {
    expect(pixelAt(readFrame((await play(folder, 'image')).frames, 0), 0, 0)).toEqual([10, 20, 30]);
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nativeFile } from '@pvrcbn/native-capture/internal/replay';
import { VK } from '@pvrcbn/native-capture/vulkan';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NO_DRIVER, run, scratch } from '../support/index.js';
import { fuzzInput } from './fuzz-input.js';
import { copyBuffer, imageBarrier, QUEUE, WrittenCalls } from './written-calls.js';

/** The player on a driver that does nothing must come to the end of each input. */
async function expectSurvived(inputs: Uint8Array[]) {
  const cwd = scratch();
  for (const [index, bytes] of inputs.entries()) writeFileSync(join(cwd, `${index}`), bytes);
  const names = inputs.map((_, index) => `${index}`);
  const { stdout } = await run([nativeFile('fuzz-player'), ...names], { cwd, env: NO_DRIVER });
  expect(stdout.trim().split('\n')).toEqual(names);
}

test('an allocation of no bytes is mapped like any other', async () => {
  const written = new WrittenCalls();
  written.memory(0, 0);
  await expectSurvived([await fuzzInput(written.calls)]);
});

test('no change to the bytes of piped calls crashes the player', async () => {
  const written = new WrittenCalls();
  const memory = written.memory(65536, 0);
  const [from, to] = [64, 20000].map((offset) => written.buffer(memory, offset, 64));
  written.onDevice('vkGetBufferDeviceAddress', { pInfo: { buffer: from } }, 0x0102030405n);
  written.write(memory, 64, [5, 4, 3, 2, 1, 0, 0, 0, 9]);
  const format = VK.VK_FORMAT_R8_UNORM;
  const image = written.image({ format, tiling: VK.VK_IMAGE_TILING_LINEAR }, memory);
  written.onDevice('vkGetImageSubresourceLayout', {
    image,
    pSubresource: { aspectMask: 1 },
    pLayout: { size: 64, rowPitch: 16 },
  });
  written.run([copyBuffer(from, to, 4), imageBarrier({ image })]);
  written.add('carbonShowImage', { queue: QUEUE, image, format, extent: { width: 4, height: 4 } });
  written.fetch(memory, 60, 16);
  written.onDevice('vkFreeMemory', { memory });
  written.onDevice('vkDestroyBuffer', { buffer: to });
  const sound = await fuzzInput(written.calls);

  const changes = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const changed = fc.sample(changes, { seed: 1, numRuns: 1500 }).map((list) => {
    const bytes = Buffer.from(sound);
    for (const [at, byte] of list) bytes[at] = byte;
    return bytes;
  });
  await expectSurvived([sound, sound.subarray(0, 10), sound.subarray(0, -1), ...changed]);
});

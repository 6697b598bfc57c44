import { streamOf } from '@pvrcbn/format';
import { GL, gles } from '@pvrcbn/native-capture/gles';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { frameGraph } from '@pvrcbn/transforms';
import { expect, test } from 'vitest';
import { glmark } from '../support/index.js';
import { glesScene } from './gles-scene.js';
import { listed, recorded, recordedCase, recordedCube, recordedOpenCl } from './playback.js';

/** Each edge as the first words of its two labels. */
function edgesOf(dot) {
  const labels = new Map(
    Array.from(dot.matchAll(/(\w+) \[label="(?:[\d.]+ )?(\w+)/g), ([, node, word]) => [node, word]),
  );
  return Array.from(dot.matchAll(/(\w+) -> (\w+)/g), ([, from, to]) => `${labels.get(from)} > ${labels.get(to)}`);
}

test('a Vulkan graph follows a dispatch through a copy to the present', async () => {
  const edges = edgesOf(await frameGraph((await recordedCase('compute')).calls, { frame: 1 }));
  expect(edges.filter((edge) => edge !== 'buffer > vkCmdDispatch')).toEqual([
    'vkCmdDispatch > buffer',
    'buffer > vkCmdCopyBufferToImage',
    'vkCmdCopyBufferToImage > swapchain',
    'swapchain > vkQueuePresentKHR',
  ]);
});

test("an OpenGL ES graph joins the shadow map's pass to the pass that samples it", async () => {
  const dot = await frameGraph((await recorded(glmark(['shadow'], 2, '64x64'))).calls, { frame: 1 });
  const [, map] = /(object\d+_\d+) \[label="texture \d+\\n\d+x\d+ DEPTH/.exec(dot);
  expect(dot).toMatch(new RegExp(`work\\d+ -> ${map};.*${map} -> work\\d+;.*eglSwapBuffers`, 's'));
});

test('an OpenCL graph has kernels and reads', async () => {
  const edges = edgesOf(await frameGraph((await recordedOpenCl('user-events')).calls, { frame: 0 }));
  expect(edges).toEqual(expect.arrayContaining(['clEnqueueNDRangeKernel > buffer', 'buffer > clEnqueueReadBuffer']));
});

test('a kernel is named however it was made', async () => {
  expect(await frameGraph((await recordedOpenCl('kernels-in-program')).calls, { frame: 0 })).toContain('stir');
});

test.each([
  ['depth', GL.GL_DEPTH_BUFFER_BIT, true],
  ['colour', GL.GL_COLOR_BUFFER_BIT, false],
])('a pass that starts by clearing %s depends on the old colours only if they stay', async (_, mask, depends) => {
  const calls = glesScene().all.map((call) =>
    call.name === 'glClear' ? gles.create('glClear', { mask }, call) : call,
  );
  expect(edgesOf(await frameGraph(streamOf(calls), { frame: 1 })).includes('surface > glClear')).toBe(depends);
});

async function graphWithName(pObjectName) {
  const all = await listed((await recordedCube()).calls);
  const at = all.findIndex(({ name }) => name === 'vkCreateBuffer');
  const pNameInfo = { objectHandle: all[at].args.pBuffer, pObjectName };
  const naming = vulkan.create('vkSetDebugUtilsObjectNameEXT', { pNameInfo });
  return frameGraph(streamOf(all.toSpliced(at + 1, 0, naming)), { frame: 0 });
}

test("an object's name stays plain text, which SVG can hold", async () => {
  expect(await graphWithName('</script><b>"\n\x1b[2J&lt;\\N\uffff')).toContain(
    String.raw`\n\"</script><b>\\\"\\n\\u001b[2J&amp;lt;\\\\N\\uffff\"\n`,
  );
});

test('a long name is cut between characters', async () => {
  expect(await graphWithName(`a${'😀'.repeat(20_000)}`)).toContain(`\\"a${'😀'.repeat(79)}…\\"`);
});

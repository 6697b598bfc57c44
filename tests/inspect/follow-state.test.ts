import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { streamOf } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { followState, stateAt } from '@pvrcbn/transforms';
import { beforeAll, describe, expect, it } from 'vitest';
import { listed, recorded, recordedCase, recordedCube, recordedOpenCl } from '../edits/playback.js';
import { carbon, glmark, inRepository, readFrame, run, scratch, screenshots } from '../support/index.js';

/** Each action of these kinds, with the type of each of its resources. */
async function actionsIn(source, kinds: string[], options = {}) {
  const found = [];
  for await (const { call, address, state } of followState(source, options)) {
    if (!kinds.includes(state.action)) continue;
    const uses = state.resources.map((use) => ({ ...use, type: state.object(use.resource)?.type }));
    const { pipeline, shaders, labels } = state;
    found.push({ call, address, pipeline, shaders, labels, uses, name: state.object(pipeline)?.name });
  }
  return found;
}

const summary = ({ uses }) => uses.map(({ type, usage, writes }) => `${usage} ${type}${writes ? ' written' : ''}`);

describe('in Vulkan', () => {
  it('gives a draw in each frame that runs it, though it was recorded once', async () => {
    const { trace } = await recordedCube();
    const draws = await actionsIn(trace, ['draw']);
    expect(draws.map(({ call }) => call.frame)).toEqual([0, 1]);
    expect(summary(draws[1])).toEqual([
      'uniform VkBuffer',
      'sampled VkImage',
      'sampler VkSampler',
      'attachment VkImage written',
      'attachment VkImage written',
    ]);
    expect(draws[1].shaders).toHaveLength(2);
    expect(await stateAt(trace, draws[1].address)).toMatchObject({
      at: { name: 'vkCmdDraw' },
      bound: { pipelines: { graphics: draws[1].pipeline } },
    });
    expect((await actionsIn(trace, ['draw'], { frames: 1 })).map(({ address }) => address)).toEqual([draws[1].address]);
  });

  it('leaves out descriptors that the shader never names', async () => {
    const [dispatch] = await actionsIn((await recordedCase('descriptor-stale-entries')).trace, ['dispatch']);
    expect(dispatch.uses.map(({ binding, writes }) => [binding, writes])).toEqual([
      [0, true],
      [1, false],
    ]);
  });

  it.each(['descriptor-copies', 'descriptor-overflowing-writes', 'descriptor-templates', 'push-descriptors'])(
    'finds the buffer that a dispatch writes and the next copy reads, with %s',
    async (name) => {
      const actions = await actionsIn((await recordedCase(name)).trace, ['dispatch', 'transfer'], { frames: 1 });
      const written = actions
        .filter(({ pipeline }) => pipeline)
        .flatMap(({ uses }) => uses.filter(({ writes }) => writes));
      const shown = actions.findLast(({ call }) => call.name === 'vkCmdCopyBufferToImage').uses[0];
      expect(written.map(({ resource }) => resource)).toContain(shown.resource);
    },
  );

  it("gives a secondary buffer's draws the attachments of the primary's pass", async () => {
    const draws = await actionsIn((await recordedCase('commands-secondary')).trace, ['draw'], { frames: 1 });
    expect(draws.map(({ address }) => address.split('.').length)).toContain(5);
    for (const draw of draws) expect(summary(draw)).toContain('attachment VkImage written');
  });

  it("pushes a template's descriptors to the template's own bind point", async () => {
    const { trace } = await recordedCase('push-descriptors');
    const all = await listed(trace.calls());
    const push = all.find(({ name }) => name.startsWith('vkCmdPushDescriptorSetWithTemplate'));
    const { bound } = await stateAt(trace, push.number + 1, { objects: [] });
    expect(Object.keys(bound.descriptorSets)).toEqual(['compute']);
  });

  it('has the labels of a queue, across submits', async () => {
    const actions = await actionsIn((await recordedCase('debug-labels-across-frames')).trace, ['transfer']);
    expect(actions.filter(({ call, labels }) => call.frame === 1 && labels.length)).not.toEqual([]);
  });

  it('names a call that lacks what the API requires', async () => {
    const calls = streamOf([
      vulkan.create('vkCreateBuffer', { pCreateInfo: { usage: VK.VK_BUFFER_USAGE_TRANSFER_SRC_BIT }, pBuffer: 1 }),
    ]);
    const [{ call }] = await listed(followState(calls));
    const broken = Object.create(call, { args: { value: { pBuffer: 1 } }, at: { value: () => call } });
    await expect(listed(followState(streamOf([broken])))).rejects.toThrow(/vkCreateBuffer.* lacks an argument/);
  });
});

it('gives the textures that an OpenGL ES program samples, and not those that are still bound', async () => {
  const draws = await actionsIn((await recorded(glmark(['shadow'], 2, '64x64'))).trace, ['draw'], { frames: 1 });
  const [depth, ...later] = draws;
  const [map] = depth.uses.filter(({ type, writes }) => type === 'GLTexture' && writes);
  const samples = ({ uses }) => uses.some(({ resource, usage }) => resource === map.resource && usage === 'sampled');
  expect([depth, ...later].map(samples)).toEqual([false, true, false]);
  for (const draw of draws) expect(summary(draw)).toContain('vertex GLBuffer');
  expect(new Set(draws.map(({ pipeline }) => pipeline)).size).toBe(3);
});

it("gives a kernel's name and its arguments", async () => {
  const dispatches = await actionsIn((await recordedOpenCl('kernels-in-program')).trace, ['dispatch']);
  const stir = dispatches.find(({ name }) => name === 'stir');
  expect(summary(stir)).toContain('storage cl_mem written');
});

it('refuses to answer for a call that has passed', async () => {
  const [{ state }] = await listed(followState((await recordedCube()).trace));
  expect(() => state.resources).toThrow('only until the next call');
});

describe("the manual's recipes", () => {
  let cwd: string;
  let cube: { path: string };
  let draws: Awaited<ReturnType<typeof actionsIn>>;
  let texture: number;
  const lines = async (script: string, ...args: unknown[]) =>
    (await run(['node', script, ...args.map(String)], { cwd })).stdout.trim().split('\n');

  beforeAll(async () => {
    cwd = scratch();
    symlinkSync(inRepository('node_modules'), join(cwd, 'node_modules'));
    const recipes = [
      ...readFileSync(inRepository('docs/state.md'), 'utf8').matchAll(/```js\n(\/\/ (\S+\.mjs).*?)```/gs),
    ];
    expect(recipes).toHaveLength(6);
    for (const [, text, name] of recipes) {
      expect(text.split('\n').length).toBeLessThan(20);
      writeFileSync(join(cwd, name), text);
    }
    const recording = await recordedCube();
    cube = recording;
    draws = await actionsIn(recording.trace, ['draw']);
    texture = draws[0].uses.find(({ usage }) => usage === 'sampled').resource;
  });

  it('list the draws that sample a texture, as dump --object does', async () => {
    expect(await lines('samples.mjs', cube.path, texture)).toEqual(
      draws.map(({ address }, frame) => `frame ${frame}: ${address} vkCmdDraw`),
    );
    const { stdout } = await carbon(['dump', cube.path, '--object', `${texture}`]);
    expect(stdout.match(/vkCmdDraw\(/g)).toHaveLength(new Set(draws.map(({ call }) => call.number)).size);
    expect(stdout).toContain('vkCreateImage(');
  });

  it('drop the draws of a pipeline', async () => {
    const use = `./drop-draws.mjs=pipeline:${draws[0].pipeline}`;
    await carbon(['transform', cube.path, '-o', 'less.pvrcbn', '--use', use], { cwd });
    const { rgb } = readFrame(await screenshots(join(cwd, 'less.pvrcbn')), 1);
    expect(new Set(rgb)).toEqual(new Set([51]));
  });

  it('count draws, and find writers', async () => {
    expect(await lines('draws-by-pipeline.mjs', cube.path)).toEqual([`pipeline ${draws[0].pipeline}: 2 draws`]);
    const target = draws[0].uses.find(({ usage }) => usage === 'attachment').resource;
    expect((await lines('writers.mjs', cube.path, target)).slice(0, 2)).toEqual([
      expect.stringMatching(/^frame 0: \d+\.0\.\d+ vkCmdBeginRenderPass, as attachment/),
      expect.stringContaining(`frame 0: ${draws[0].address} vkCmdDraw, as attachment`),
    ]);
  });

  it('find an upload that nothing reads, and count live objects', async () => {
    const unused = await lines('never-read.mjs', (await recordedCase('unused-resources')).path);
    expect(unused).toContainEqual(expect.stringMatching(/^VkImage \d+/));
    const counts = (await lines('live-objects.mjs', cube.path)).map((line) => JSON.parse(line));
    expect(counts).toMatchObject([0, 1].map((frame) => ({ frame, VkDevice: 1, VkPipeline: 1 })));
  });
});

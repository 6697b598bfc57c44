import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { trimFile } from '@pvrcbn/transforms/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { attemptCarbon, carbon, inRepository, NO_DRIVER, scratch, vulkanCase } from '../support/index.js';
import { expectCutReplays, expectReplays, type Recorded, recorded } from './cuts.js';

let whole: Recorded;

beforeAll(async () => {
  whole = await recorded(vulkanCase('feedback', { frames: 60 }), '1.3', { env: { PVRCARBON_frame_grab_enable: '1' } });
});

describe('carbon trim', () => {
  it('writes a file for each range, with no driver, and a trim of one of them replays', async () => {
    const cwd = scratch();
    await carbon(['trim', whole.trace, '--frames', '10-14,30...', '-o', 'cut.pvrcbn'], { cwd, env: NO_DRIVER });
    expect(readdirSync(cwd)).toEqual(['10-14', '30-34', '50-54'].map((range) => `cut_frames_${range}.pvrcbn`));
    await expectCutReplays({ ...whole, trace: join(cwd, 'cut_frames_30-34.pvrcbn') }, 32, 33);
  });

  it('gives the same bytes each time, and explains itself', async () => {
    const cwd = scratch();
    const { stdout, stderr } = await carbon(['trim', whole.trace, '--frames', '20', '-o', 'a', '--explain'], { cwd });
    await carbon(['trim', whole.trace, '--frames', '20', '-o', 'b'], { cwd });
    expect(readFileSync(join(cwd, 'a')).equals(readFileSync(join(cwd, 'b')))).toBe(true);
    expect(stderr).toContain('work of 20 earlier frames');
    expect(stdout).toMatch(/VkShaderModule \d+: VkPipeline \d+ needs it/);
    expect(stdout).toMatch(/frame 19: \d+ pieces of work, for the contents of Vk/);
  });

  it('bakes feedback into a set-up that does not grow with the frame number', async () => {
    const [early, late] = [
      await expectCutReplays(whole, 6, 6, { bake: true }),
      await expectCutReplays(whole, 58, 58, { bake: true }),
    ];
    expect(late.info.setupCalls).toBe(early.info.setupCalls);
    expect(statSync(late.path).size).toBeLessThan(1.05 * statSync(early.path).size);
    expect(late.reports.at(-1).earlierFrames).toBe(0);
  });

  it.for([
    ['draw-over', false],
    ['feedback', true],
  ])('warns of a bake of %s just if it is larger than its input, as one of noise is', async ([name, larger]) => {
    const { trace, env } = await recorded(vulkanCase(name, { frames: 30 }));
    const [{ path, reports }] = await trimFile(trace, `${trace}.cut`, { frames: 29, bake: true, player: { env } });
    expect(reports.map(({ earlierFrames }) => earlierFrames)).toEqual([29, 0]);
    expect(statSync(path).size > statSync(trace).size).toBe(larger);
    expect(reports[1].warnings).toEqual(larger ? [expect.stringContaining('larger than its input')] : []);
  });

  it.for([
    [['--frames', '60-70', '-o', 'cut'], 2, 'it has 0-59'],
    [['--frames', '1-', '-o', 'nowhere/cut'], 2, 'there is no folder nowhere'],
    [['--frames', '5--6', '-o', 'cut'], 2, 'column'],
    [['--frames', '5', '-o', 'cut', '--batch-size', '0'], 2, 'from 1 up'],
    [['--frames', '5', '-o', 'cut', '--bake'], 1, 'cannot bake'],
  ])('refuses %j and leaves nothing', async ([flags, status, text]) => {
    const cwd = scratch();
    const result = await attemptCarbon(['trim', whole.trace, ...flags], { cwd, env: NO_DRIVER });
    expect(result).toMatchObject({ status, stderr: expect.stringContaining(text) });
    expect(readdirSync(cwd)).toEqual([]);
  });

  it('does not overwrite its input', async () => {
    const result = await attemptCarbon(['trim', whole.trace, '--frames', '5', '-o', whole.trace]);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('is the input') });
  });
});

async function callsTo(path, ...names) {
  const trace = await openTrace(path);
  const calls = [];
  for await (const call of trace.calls({ names })) calls.push(call);
  await trace.close();
  return calls;
}

describe('the descriptor sets of a trim', () => {
  it('have a stand-in for a stale texture, which is stale in turn', async () => {
    const { path } = await expectCutReplays(await recorded(vulkanCase('descriptor-stale-entries'), '1.4'), 3, 3);
    const writes = (await callsTo(path, 'vkUpdateDescriptorSets')).flatMap(({ args }) => args.pDescriptorWrites);
    const [{ sampler, imageView }] = writes.findLast(({ dstBinding }) => dstBinding === 3).pImageInfo;
    const destroyed = await callsTo(path, 'vkDestroySampler', 'vkDestroyImageView');
    expect(destroyed.filter(({ added }) => added).map(({ args }) => args.sampler ?? args.imageView)).toEqual([
      sampler,
      imageView,
    ]);
  });

  it('are just those of a list that its frames use', async () => {
    const program = await recorded(vulkanCase('descriptor-set-lists'));
    const [{ args }] = await callsTo(program.trace, 'vkFreeDescriptorSets');
    const [{ path }] = await trimFile(program.trace, join(scratch(), 'cut.pvrcbn'), { frames: '4-' });
    await expectReplays(program, path, [4, 5]);
    const lists = await callsTo(path, 'vkAllocateDescriptorSets', 'vkFreeDescriptorSets');
    expect(lists.map((call) => call.args.pDescriptorSets)).toEqual([1, 1].map((at) => args.pDescriptorSets.slice(at)));
  });
});

describe('carbon transform', () => {
  it("runs the manual's example of a transform, between two of its own", async () => {
    const cwd = scratch();
    const [, example] = /```js\n(\/\/ drop-names\.mjs\n.*?)```/s.exec(
      readFileSync(inRepository('docs/transforms.md'), 'utf8'),
    );
    writeFileSync(join(cwd, 'drop-names.mjs'), example);
    const named = await recorded(vulkanCase('debug-names'), '1.4');
    const use = ['trim=2-3', './drop-names.mjs', 'dropUnused'];
    const { stdout } = await carbon(['transform', named.trace, '-o', 'out.pvrcbn', '--json', '--use', ...use], { cwd });
    expect(JSON.parse(stdout)[1].dropped).toBeGreaterThan(0);
    expect((await carbon(['dump', 'out.pvrcbn'], { cwd })).stdout).not.toContain('vkSetDebugUtilsObjectNameEXT');
    await expectReplays(named, join(cwd, 'out.pvrcbn'), [2, 3]);
  });

  it.for([
    ['export default 5', 'must export by default a transform'],
    ['export default {', 'cannot load'],
  ])('refuses the module %j', async ([source, text]) => {
    const cwd = scratch();
    writeFileSync(join(cwd, 'mine.mjs'), source);
    const result = await attemptCarbon(['transform', whole.trace, '-o', 'out', '--use', 'mine.mjs'], { cwd });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(text) });
  });
});

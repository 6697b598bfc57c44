import { readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { record } from '@pvrcbn/native-capture/node';
import { bundleRecording, cutRanges } from '@pvrcbn/transforms/node';
import { describe, expect, it } from 'vitest';
import {
  CARBON,
  display,
  driverEnv,
  expectSameFrames,
  frameRange,
  recordWitnessed,
  run,
  scratch,
  screenshots,
  start,
  vulkanCase,
} from '../support/index.js';
import { alone, probe, read, variables } from './probe.js';
import { startServer } from './server.js';

const summary = ({ path, info: { frames } }) => `${basename(path)} ${frames.first}-${frames.last}`;

async function live(command: string[], options, env = {}) {
  const [cwd, warnings] = [scratch(), []];
  const onEvent = (event) => event.type === 'warning' && warnings.push(event.message);
  const more = {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    cutRanges,
    onEvent,
    signal: AbortSignal.timeout(60_000),
  };
  const { traces, status, failures } = await record(command, {
    output: join(cwd, 'a.pvrcbn'),
    options,
    stdio: 'ignore',
    ...more,
  });
  expect([failures, readdirSync(cwd).filter((name) => name.includes('pvrcbn')).length]).toEqual([[], traces.length]);
  return { traces, status, warnings, files: traces.map(summary) };
}

describe('frames', () => {
  it('give a file a segment, each with the pixels that were shown [option frames]', async () => {
    const { trace, shown, stderr } = await recordWitnessed(vulkanCase('ending-exit', { frames: 24 }), {
      flags: ['--frames', '0-1,20-22,22-30'],
    });
    expect(stderr).not.toContain('warning');
    for (const [first, last] of [
      [0, 1],
      [20, 22],
      [22, 23],
    ]) {
      const replayed = await screenshots(trace.replace('.pvrcbn', `_frames_${first}-${last}.pvrcbn`), {
        flags: ['--validate'],
      });
      expectSameFrames(shown, replayed, frameRange(first, last));
    }
  });

  it.each([
    ['frames=9', '3-4', ['a.pvrcbn 3-4']],
    ['frames=9', '7-', ['a.pvrcbn 7-8']],
    ['frames=9', 'all', ['a.pvrcbn 0-8']],
    ['frames=6 work=end', '2-3,...', ['a_frames_2-3.pvrcbn 2-3', 'a_frames_4-5.pvrcbn 4-5']],
  ])('of %s at %s are named as scripts expect', async (steps, frames, files) => {
    expect((await live(probe(steps), { frames })).files).toEqual(files);
  });

  it('that never come draw a warning', async () => {
    expect(await live(probe('frames=3'), { frames: '50' })).toMatchObject({
      files: [],
      warnings: [expect.stringContaining('after 3 frames')],
    });
  });

  it('keep every call that returned when the program is killed in one', async () => {
    const { traces, status } = await live(probe('frames=4 upload=5000 work=last raise=9'), { frames: '3-9' });
    const { calls, complete } = await read(traces[0].path);
    expect([status, complete, calls.at(-1).args.label, calls.at(-2).args.bytes.length]).toEqual([
      137,
      false,
      'last',
      5000,
    ]);
  });

  it('are cut by the bundler when no carbon process was at hand', async () => {
    const { cwd, stderr } = await alone('frames=4 raise=10 frames=9', { frames: '1-2,6...', trigger_signal: 'USR1' });
    expect(stderr).toContain('carbon bundle');
    const traces = await bundleRecording(join(cwd, 'recorder-probe.pvrcbn.parts'), join(cwd, 'a.pvrcbn'));
    expect(traces.map(summary)).toEqual(
      ['1-2', '5-5', '6-7', '11-12'].map((range) => `a_frames_${range}.pvrcbn ${range}`),
    );
  });

  it('leave out what they never reach, unless told otherwise [option ranges.dropUnused] [option ranges.batchSize] [api vulkan]', async () => {
    const env = { ...driverEnv('1.3'), ...(await display()) };
    const callsWith = async (ranges) =>
      (await live(['vkcube', '--c', '6'], { frames: '4', ranges }, env)).traces[0].info.callsByName;
    const [lean, full, single] = [
      await callsWith({}),
      await callsWith({ dropUnused: false }),
      await callsWith({ dropUnused: false, batchSize: 1 }),
    ];
    expect(full.vkCreateFramebuffer).toBeGreaterThan(lean.vkCreateFramebuffer);
    expect(single.vkBeginCommandBuffer).toBeGreaterThan(full.vkBeginCommandBuffer);
  });
});

describe('a trigger', () => {
  it('by signal starts a range each time [option trigger.signal] [option trigger.frames]', async () => {
    const steps = probe('frames=2 raise=12 frames=5 raise=12 frames=5');
    expect((await live(steps, { trigger: { signal: 'USR2' } })).files).toEqual([
      'a_frames_3-3.pvrcbn 3-3',
      'a_frames_8-8.pvrcbn 8-8',
    ]);
    expect((await live(steps, { trigger: { signal: 'SIGUSR2', frames: 3 } })).files).toEqual([
      'a_frames_3-5.pvrcbn 3-5',
      'a_frames_8-10.pvrcbn 8-10',
    ]);
  });

  it('by signal is passed on by carbon record, past a launcher', async () => {
    const cwd = scratch();
    const running = await start(
      [
        CARBON,
        'record',
        '-o',
        'a.pvrcbn',
        '--trigger',
        'signal-USR1-2',
        'sh',
        '-c',
        '"$@"; true',
        '-',
        ...probe('frames=2 awaitSignal frames=9'),
      ],
      { cwd },
    );
    await running.printed(/awaits/);
    running.child.kill('SIGUSR1');
    expect([(await running.done).status, readdirSync(cwd)]).toEqual([0, ['a_frames_3-4.pvrcbn']]);
  });

  it('by file records the count that it held, each time it falls to 0 [option trigger.file]', async () => {
    const steps = 'trigger=2 frames=3 trigger=0 frames=5 trigger=3 frames=2 trigger=0 frames=9';
    expect((await live(probe(steps), { trigger: { file: 'trigger' } })).files).toEqual([
      'a_frames_4-5.pvrcbn 4-5',
      'a_frames_11-13.pvrcbn 11-13',
    ]);
  });

  it('that fires on the same frame as another gets its own range, with or without a carbon process', async () => {
    const steps = 'trigger=4 frames=2 trigger=0 raise=10 frames=9';
    const files = ['a_frames_3-4.pvrcbn 3-4', 'a_frames_3-6.pvrcbn 3-6'];
    expect((await live(probe(steps), { trigger: { signal: 'USR1', frames: 2, file: 'trigger' } })).files).toEqual(
      files,
    );
    const { cwd, trace } = await alone(steps, { trigger_signal: 'USR1', trigger_frames: 2, trigger_file: 'trigger' });
    expect((await bundleRecording(`${trace}.parts`, join(cwd, 'a.pvrcbn'))).map(summary)).toEqual(files);
  });

  it('by key starts a range and ends it, through a server too [option trigger.hotkey]', async () => {
    const [cwd, { client, written }] = [scratch(), await startServer({ cutRanges })];
    const env = variables({ ...client, trigger_hotkey: 'F12', output_verbose: true });
    const running = await start(probe('frames=2 await=first frames=4 await=second frames=4'), {
      cwd,
      env,
      window: true,
    });
    await running.printed(/watching the key/);
    for (const [presses, step] of ['first', 'second'].entries()) {
      await running.printed(new RegExp(`awaits ${step}`));
      await run(['xdotool', 'key', '--delay', '100', 'F11', 'F12'], { window: true });
      await running.printed(new RegExp(`(was pressed[^]*){${presses + 1}}`));
      writeFileSync(join(cwd, step), '');
    }
    expect((await written(1)).map(summary)).toEqual(['a_frames_3-6.pvrcbn 3-6']);
  });
});

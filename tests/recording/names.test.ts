import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CARBON, carbon, scratch, start, ZINK } from '../support/index.js';
import { alone, probe, read } from './probe.js';

const RECORD = ['record', '-o', 'a.pvrcbn'];
const tracesIn = (cwd: string) =>
  Promise.all(
    readdirSync(cwd)
      .filter((name) => name.includes('pvrcbn'))
      .sort()
      .map(async (name) => [name, (await read(join(cwd, name))).frames.count]),
  );

describe('two recordings to one name both stay', () => {
  async function during(first: string[], second: (cwd: string) => Promise<{ stderr: string }>) {
    const cwd = scratch();
    const running = await start([CARBON, ...RECORD, ...first], { cwd });
    await running.printed(/awaits/);
    const { stderr } = await second(cwd);
    writeFileSync(join(cwd, 'go'), '');
    return { stderr: stderr + (await running.done).stderr, traces: await tracesIn(cwd) };
  }
  const ranged = ['--frames', '2-4', ...probe('frames=1 await=go frames=9')];
  const whole = (cwd: string) => carbon([...RECORD, ...probe('frames=7')], { cwd });
  const both = {
    stderr: expect.stringMatching(/taken.*a-1.pvrcbn/),
    traces: [
      ['a-1.pvrcbn', 7],
      ['a.pvrcbn', 3],
    ],
  };

  it('when the first is of a range', async () => {
    expect(await during(ranged, whole)).toEqual(both);
  });

  it('when the second has no carbon process', async () => {
    expect(await during(ranged, (cwd) => alone('frames=7', { filename: 'a.pvrcbn' }, { cwd }))).toEqual(both);
  });

  it('when the second ends before the first makes a call', async () => {
    const { traces } = await during(probe('await=go frames=2'), whole);
    expect(traces).toEqual([
      ['a-1.pvrcbn', 2],
      ['a.pvrcbn', 7],
    ]);
  });
});

it("says which of a script's programs each trace is from", async () => {
  const { stderr } = await carbon([...RECORD, 'sh', '-c', '"$0" frames=1; "$0" frames=2', probe('')[0]], {
    cwd: scratch(),
  });
  expect(stderr).toMatch(/ a.pvrcbn is from process \d+: recorder-probe frames=1\n/);
  expect(stderr).toMatch(/ a-1.pvrcbn is from process \d+: recorder-probe frames=2\n/);
});

describe('when the cause of an empty run is known, no other is guessed', () => {
  it('for GLX, whose hint of Zink works', async () => {
    const cwd = scratch();
    const { stderr } = await carbon([...RECORD, 'glxinfo', '-B'], { cwd, window: true });
    expect(stderr).toMatch(/GLX.*Zink.*--api vulkan\n.*no trace was written: glxinfo draws through GLX[^;]*$/);
    const env = { ...ZINK, ...Object.fromEntries(stderr.match(/\w+=zink/g).map((setting) => setting.split('='))) };
    await carbon([...RECORD, '--api', 'vulkan', 'glxinfo', '-B'], { cwd, window: true, env });
    expect((await read(join(cwd, 'a.pvrcbn'))).apis).toContain('vulkan');
  });

  it("for ANGLE's last frame of 0", async () => {
    const cwd = scratch();
    const { stderr } = await carbon([...RECORD, ...probe('frames=2')], { cwd, env: { ANGLE_CAPTURE_FRAME_END: '0' } });
    expect([readdirSync(cwd), stderr]).toEqual([[], expect.stringMatching(/^[^;]*ANGLE_CAPTURE_FRAME_END=0[^;]*$/)]);
  });
});

import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { traceFromBytes } from '@pvrcbn/format';
import { bundleParts, openTrace, writeTrace } from '@pvrcbn/format/node';
import { exportCpp, exportShaders, transformFile, trimFile } from '@pvrcbn/transforms/node';
import { unzipSync, zipSync } from 'fflate';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { alone, probe } from '../recording/probe.js';
import { attempt, attemptCarbon, CARBON, carbon, inRepository, scratch, start } from '../support/index.js';

let parts: string;
let trace: string;
const listing = (folder: string): string[] => readdirSync(folder).sort();

beforeAll(async () => {
  const recorded = await alone('uploadFrames=60', { bundle_parts: false });
  [parts, trace] = [`${recorded.trace}.parts`, join(scratch(), 'a.pvrcbn')];
  await bundleParts(parts, trace);
});

describe('an output inside a parts folder that is the input', () => {
  const writers: Record<string, (input: string, output: string) => Promise<unknown>> = {
    bundle: (_, output) => bundleParts(parts, output),
    trim: (input, output) => trimFile(input, output, { frames: '3' }),
    'trim of several ranges': (input, output) => trimFile(input, output, { frames: '3,5' }),
    transform: (input, output) => transformFile(input, output, []),
    'export cpp': (input, output) => exportCpp(input, `${output}-folder`),
    'export shaders': async (keep, output) =>
      exportShaders((await openTrace(keep)).calls(), `${output}-folder`, { keep }),
  };

  it.each(Object.entries(writers))('is refused by %s, under any name', async (_, write) => {
    const [link, before] = [join(scratch(), 'link'), listing(parts)];
    const bytes = readFileSync(join(parts, before[0]));
    symlinkSync(parts, link);
    for (const [input, output] of [
      [parts, join(parts, before[0])],
      [parts.replace(/\.parts$/, ''), join(link, before[0])],
      [link, join(parts, 'new/a.pvrcbn')],
    ]) {
      await expect(write(input, output)).rejects.toMatchObject({
        name: 'UsageError',
        message: expect.stringContaining('inside the input'),
      });
    }
    expect([listing(parts), readFileSync(join(parts, before[0])).equals(bytes)]).toEqual([before, true]);
  });
});

describe('a missing part', () => {
  const lastOf = (kind: string): string => listing(parts).findLast((name) => name.startsWith(kind));

  it.each(['data', 'calls'])('of %s makes a bundle incomplete, and is named', async (kind) => {
    const copy = join(scratch(), 'a.pvrcbn');
    writeFileSync(
      copy,
      zipSync(unzipSync(readFileSync(trace), { filter: ({ name }) => name !== lastOf(kind) }), { level: 0 }),
    );
    const info = JSON.parse((await carbon(['info', copy, '--json'])).stdout);
    expect(info).toMatchObject({ complete: false, loss: { causes: [`${lastOf(kind)} is missing`] } });
    expect(info.loss.calls).toBeGreaterThan(0);
    expect((await traceFromBytes(readFileSync(copy))).info.loss).toEqual(info.loss);
  });

  it('is named by bundle, which counts the calls that are lost', async () => {
    const cwd = scratch();
    cpSync(parts, join(cwd, 'a.pvrcbn.parts'), { recursive: true });
    rmSync(join(cwd, 'a.pvrcbn.parts', lastOf('data')));
    const { stderr } = await carbon(['bundle', 'a.pvrcbn.parts'], { cwd });
    const [, lost, kept] = new RegExp(
      `${lastOf('data')} is missing, so (\\d+) later calls are lost\n.* (\\d+) calls`,
    ).exec(stderr);
    expect(Number(lost) + Number(kept)).toBe(120);
    const { reports } = await transformFile(join(cwd, 'a.pvrcbn'), join(cwd, 'b.pvrcbn'), [
      { name: 'none', apply: (calls) => calls },
    ]);
    expect(reports[0].warnings).toEqual([expect.stringContaining(`${lastOf('data')} is missing`)]);
  });
});

describe('a second --frames adds to the first, and a frame past the end is named', () => {
  const frames = ['--frames', '3', '--frames', '5,70'];
  const files = ['b_frames_3-3.pvrcbn', 'b_frames_5-5.pvrcbn'];

  it.each(['trim', 'record'])('by %s', async (command) => {
    const cwd = scratch();
    const input = command === 'trim' ? [trace] : ['--', ...probe('frames=60')];
    const { stderr } = await carbon([command, '-o', 'b.pvrcbn', ...frames, ...input], { cwd });
    expect([listing(cwd), stderr]).toEqual([files, expect.stringContaining('frame 70')]);
  });

  it('by dump', async () => {
    const { stdout, stderr } = await carbon(['dump', trace, ...frames, '--name', 'toyPresent,nothing']);
    expect(stdout.match(/ f\d+ /g)).toEqual([' f3 ', ' f5 ']);
    expect(stderr).toMatch(/lacks frame 70: it has 0-59\n.*no call of nothing/);
  });

  it('as a second --grab does', async () => {
    const cwd = scratch();
    const { stderr } = await carbon(
      ['record', '-o', 'b.pvrcbn', '--grab', '1,3...', '--grab', '2,70', ...probe('frames=6')],
      { cwd },
    );
    expect(stderr).toContain('no grab of frame 70');
    expect((await openTrace(join(cwd, 'b.pvrcbn'))).info.callsByName.carbonFrameGrab).toBe(4);
  });
});

it('refuses two triggers of which the recorder could keep only one', async () => {
  expect(await attemptCarbon(['env', '--trigger', 'signal-USR1', '--trigger', 'signal-USR2'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('only one signal trigger'),
  });
});

describe('-o -', () => {
  it.each([
    'trim IN --frames 3',
    'transform IN --use dropQueries',
    'bundle IN',
    'export cpp IN',
    'export shaders IN',
    'diff IN IN',
    'record',
    'serve',
  ])('is refused by %s', async (command) => {
    const cwd = scratch();
    const { status, stderr } = await attemptCarbon(
      [...command.split(' ').map((word) => (word === 'IN' ? trace : word)), '-o', '-'],
      { cwd },
    );
    expect([status, stderr, listing(cwd)]).toEqual([2, expect.stringContaining('standard output'), []]);
  });

  it('is standard output for text', async () => {
    const cwd = scratch();
    expect((await carbon(['export', 'graph', trace, '-o', '-'], { cwd })).stdout).toMatch(/^digraph/);
    expect(listing(cwd)).toEqual([]);
  });
});

it.each([
  ['trim', '--frames', '3'],
  ['bundle', '--extract'],
])('names the output that %s has no room for, and leaves nothing', async (command, ...flags) => {
  const cwd = scratch();
  const limited = ['bash', '-c', 'ulimit -f 1; exec "$@"', '-', CARBON, command, trace, ...flags, '-o', 'out'];
  const { status, stderr } = await attempt(limited, { cwd });
  expect([status, stderr, listing(cwd)]).toEqual([
    1,
    'carbon: cannot write out: it is over the limit on file size\n',
    [],
  ]);
});

it('removes the draft that a killed command left, but not one that is in use', async () => {
  const [cwd, module] = [scratch(), join(scratch(), 'stall.mjs')];
  writeFileSync(
    module,
    `export default () => ({ name: 'stall', async *apply() { await new Promise((go) => setTimeout(go, 1e5)); } });`,
  );
  writeFileSync(join(cwd, '.notes.2024-01.draft'), '');
  const running = await start([CARBON, 'transform', trace, '--use', module, '-o', 'killed.pvrcbn'], { cwd });
  await vi.waitFor(() => expect(listing(cwd)).toHaveLength(2), 60_000);
  await trimFile(trace, join(cwd, 'b.pvrcbn'), { frames: '3' });
  expect(listing(cwd)).toHaveLength(3);
  running.child.kill('SIGKILL');
  await running.done;
  await trimFile(trace, join(cwd, 'b.pvrcbn'), { frames: '3' });
  expect(listing(cwd)).toEqual(['.notes.2024-01.draft', 'b.pvrcbn']);
});

it('exports into a folder in which a killed export left its draft', async () => {
  const [cwd, elsewhere] = [scratch(), scratch()];
  const leave = `import { mkdirSync } from 'node:fs'; import { draftBeside } from '@pvrcbn/format/internal/files';
    mkdirSync(draftBeside(process.argv[1] + '/export')); process.kill(process.pid, 'SIGKILL');`;
  await attempt([process.execPath, '--input-type=module', '-e', leave, cwd], { cwd: inRepository('packages/cli') });
  expect(listing(cwd)).toHaveLength(1);
  await writeTrace(join(elsewhere, 'empty.pvrcbn'), []);
  await exportCpp(join(elsewhere, 'empty.pvrcbn'), cwd);
  expect(listing(cwd)[0]).toBe('CMakeLists.txt');
});

it('spells out the controls in a name that it prints', async () => {
  const { stderr } = await attemptCarbon(['info', 'a\u009b31m\u202e.pvrcbn']);
  expect(stderr).toBe('carbon: a\\u009b31m\\u202e.pvrcbn: there is no such file\n');
});

it('writes through a link whose target does not exist yet, and refuses a loop of links', async () => {
  const cwd = scratch();
  symlinkSync('elsewhere/b.pvrcbn', join(cwd, 'link.pvrcbn'));
  symlinkSync('loop', join(cwd, 'loop'));
  await bundleParts(parts, join(cwd, 'link.pvrcbn'));
  expect(listing(join(cwd, 'elsewhere'))).toEqual(['b.pvrcbn']);
  await expect(bundleParts(parts, join(cwd, 'loop'))).rejects.toThrow(/cannot write .*loop: too many symbolic links/);
});

it('does not wait for a named pipe that is given as a trace', async () => {
  const pipe = join(scratch(), 'a.pvrcbn');
  await attempt(['mkfifo', pipe]);
  await expect(openTrace(pipe)).rejects.toThrow('not a regular file');
});

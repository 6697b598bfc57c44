import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { nativeFile } from '@pvrcbn/native-capture/internal/replay';
import { record, recorderEnvironment } from '@pvrcbn/native-capture/node';
import { afterEach, expect, it, vi } from 'vitest';
import { attemptCarbon, CARBON, carbon, run, scratch, start, vulkanCase } from '../support/index.js';
import { alone, probe, read } from './probe.js';

afterEach(() => vi.unstubAllEnvs());

async function recordIn(cwd: string, command: string[], more = {}) {
  const warnings = [];
  const onEvent = (event) => event.type === 'warning' && warnings.push(event.message);
  const result = await record(command, {
    output: join(cwd, 'a.pvrcbn'),
    cwd,
    stdio: 'ignore',
    onEvent,
    signal: AbortSignal.timeout(60_000),
    ...more,
  });
  return { ...result, warnings, files: readdirSync(cwd).sort() };
}

it('passes on streams and status, and takes flags over variables over the file', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'c.json'), '{"filename": "file.pvrcbn", "exitAfterFrame": 8, "flushBehaviour": 1}');
  const env = { PVRCARBON_filename: 'variable.pvrcbn', PVRCARBON_exit_after_frame: '9' };
  const script = ['sh', '-c', 'cat; echo aside >&2; "$@"; exit 7', '-', ...probe('frames=2')];
  const result = await attemptCarbon(['record', '-o', 'flag.pvrcbn', '--config', 'c.json', '--', ...script], {
    cwd,
    env,
    input: 'typed',
  });
  expect(result).toEqual({
    status: 7,
    stdout: 'typed',
    stderr: 'aside\ncarbon: wrote flag.pvrcbn: frames 0-1, 4 calls\n',
  });
  expect((await read(join(cwd, 'flag.pvrcbn'))).properties.settings).toMatchObject({
    exitAfterFrame: 9,
    flushBehaviour: 1,
  });
});

it('hands a signal to the program, even through a launcher, and still bundles', async () => {
  const cwd = scratch();
  const running = await start(
    [CARBON, 'record', '-o', 'a.pvrcbn', 'sh', '-c', '"$@"; true', '-', ...probe('frames=3 await=never')],
    { cwd },
  );
  await running.printed(/awaits/);
  running.child.kill('SIGTERM');
  expect((await running.done).status).toBe(143);
  expect([readdirSync(cwd), (await read(join(cwd, 'a.pvrcbn'))).frames.count]).toEqual([['a.pvrcbn'], 3]);
});

it('lets Ctrl-C reach the program just once', async () => {
  const script =
    'let n = 0; process.on("SIGINT", () => { n++; setTimeout(() => process.exit(n), 400); }); console.log("ready"); setTimeout(() => {}, 60000)';
  const running = await start([CARBON, 'record', '--api', 'vulkan', process.execPath, '-e', script], {
    cwd: scratch(),
  });
  await running.printed(/ready/);
  process.kill(-running.child.pid, 'SIGINT');
  expect((await running.done).status).toBe(1);
});

it('numbers the processes of a launcher, and waits for one that outlives it', async () => {
  const script =
    '"$0" frames=1; "$0" frames=2 await=gone frames=1 > started & until [ -s started ]; do sleep .02; done; (sleep .2; touch gone) &';
  const { traces } = await recordIn(scratch(), ['sh', '-c', script, probe('')[0]]);
  expect(traces.map(({ path, info }) => [path.split('/').pop(), info.frames.count])).toEqual([
    ['a.pvrcbn', 1],
    ['a-1.pvrcbn', 3],
  ]);
});

it('keeps recording a program that closes all its descriptors', async () => {
  const { traces } = await recordIn(scratch(), probe('frames=1 closeAll uploadFrames=100'));
  expect(traces[0].info).toMatchObject({ frames: { count: 101 }, complete: true });
});

it("moves an earlier run's folder aside, and leaves other folders alone", async () => {
  const cwd = scratch();
  await alone('frames=5 raise=9', { filename: 'a.pvrcbn' }, { cwd });
  await alone('frames=6 raise=9', { filename: 'a.pvrcbn' }, { cwd });
  const { files, traces, warnings } = await recordIn(cwd, probe('frames=2'));
  expect(files).toEqual(['a-1.pvrcbn.parts', 'a.old-1.pvrcbn.parts', 'a.pvrcbn']);
  expect([traces.map(({ info }) => info.frames.count), warnings.length]).toEqual([[2], 1]);
  expect((await read(join(cwd, 'a.old-1.pvrcbn.parts'))).frames.count).toBe(5);
});

it('does not disturb a folder that another recorder is writing', async () => {
  const cwd = scratch();
  const other = await start(probe('frames=1 await=go uploadFrames=20'), {
    cwd,
    env: { PVRCARBON_filename: 'a.pvrcbn' },
  });
  await other.printed(/awaits/);
  expect((await recordIn(cwd, probe('frames=2'))).files).toEqual(['a-1.pvrcbn', 'a.pvrcbn.parts']);
  writeFileSync(join(cwd, 'go'), '');
  await other.done;
  expect((await read(join(cwd, 'a.pvrcbn'))).frames.count).toBe(21);
});

it('follows bundleParts and compressBundle', async () => {
  expect((await recordIn(scratch(), probe('frames=1'), { options: { bundleParts: false } })).files).toEqual([
    'a.pvrcbn.parts',
  ]);
  const sizeWith = async (compressBundle) =>
    readFileSync((await recordIn(scratch(), probe('upload=100000'), { options: { compressBundle } })).traces[0].path)
      .length;
  expect(await sizeWith(false)).toBeGreaterThan(100_000);
  expect(await sizeWith(true)).toBeLessThan(10_000);
});

it('says why a program that made no call leaves no trace', async () => {
  expect(await recordIn(scratch(), ['true'])).toMatchObject({
    status: 0,
    files: [],
    warnings: [expect.stringContaining('Perhaps')],
  });
});

it.each([
  [['no-such-program'], {}, /no such program/],
  [['true'], { output: '/tmp' }, /name a file/],
  [['true'], { config: 'missing.json' }, /missing.json does not exist/],
  [['true'], { options: { frames: '5-2' } }, /frames: .*column/],
  [['true'], { options: { frameGrabs: { enable: true } } }, /frameGrabs/],
  [['true'], { env: { PVRCARBON_align_memory: '100' } }, /PVRCARBON_align_memory is "100": .*power of two/],
])('refuses %j with %j before anything runs', async (command, more, message) => {
  await expect(recordIn(scratch(), command, more)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
});

it("keeps the program's own libraries and layers", () => {
  const variables = recorderEnvironment({
    env: { LD_PRELOAD: 'a.so b.so', VK_INSTANCE_LAYERS: 'X', VK_LAYER_PATH: '/x' },
  });
  expect(variables).toEqual({
    LD_PRELOAD: `${nativeFile('libcarbon-recorder.so')}:a.so:b.so`,
    VK_INSTANCE_LAYERS: 'VK_LAYER_CARBON_recorder:X',
    VK_LAYER_PATH: `${nativeFile('layer')}:/x`,
    XDG_CONFIG_DIRS: `${nativeFile('layer')}:/etc/xdg`,
  });
  expect(recorderEnvironment({ env: variables })).toEqual(variables);
});

it('says what is missing when nothing is built', () => {
  vi.stubEnv('CARBON_NATIVE_DIR', scratch());
  expect(() => recorderEnvironment()).toThrow(/libcarbon-recorder.so is missing: CARBON_NATIVE_DIR/);
});

it('prints variables that record a Vulkan program, from a folder with a space and a colon', async () => {
  const cwd = scratch();
  const native = join(cwd, 'my: build');
  mkdirSync(native);
  for (const name of ['libcarbon-recorder.so', 'layer'])
    cpSync(join(dirname(nativeFile(name)), name), join(native, name), { recursive: true });
  const { stdout } = await carbon(['env', '-o', "it's.pvrcbn"], {
    cwd,
    env: { CARBON_NATIVE_DIR: native, XDG_CACHE_HOME: join(cwd, 'cache') },
  });
  await run(['sh', '-c', `${stdout} exec "$@"`, '-', ...vulkanCase('draw', { frames: 2 })], {
    window: true,
    cwd: scratch(),
  });
  expect(await read(join(cwd, "it's.pvrcbn"))).toMatchObject({
    frames: { count: 2 },
    complete: true,
    apis: ['vulkan'],
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTrace } from '@pvrcbn/format/node';
import { exportCpp, trimFile } from '@pvrcbn/transforms/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { glesCases, recordCase } from '../gles/recorded.js';
import { CASES, collect, OPENCL_CASES, opened, recordParts } from '../opencl/opencl-cases.js';
import {
  attempt,
  driverEnv,
  expectSameFrames,
  frameRange,
  scratch,
  vulkanCase,
  vulkanCases,
} from '../support/index.js';
import { build, play, programIn } from './built.js';

/** Each export takes seconds to build, so only `THOROUGH=1` tries every program. */
const chosen = <T>(all: T[], nameOf: (each: T) => string, ...names: string[]): T[] =>
  all.filter((each) => process.env.THOROUGH || names.includes(nameOf(each)));

const HOSTILE = '</script><b>"\n\x1b[31m*/ ??/\\\n#error \u202e\udc80';

async function recordVulkan(name: string, driver = '1.3') {
  const shown = scratch();
  const { path } = await recordParts(vulkanCase(name, { out: shown }), driverEnv(driver), { window: true });
  return { shown, trace: path };
}

/** A baked trim has all that a whole trace has, and a set-up too. */
async function exportBaked(trace: string, folder: string, env = {}): Promise<void> {
  const [{ path }] = await trimFile(trace, join(scratch(), 'cut.pvrcbn'), {
    frames: '2-4',
    bake: true,
    player: { env: { ...process.env, ...env } },
  });
  await exportCpp(path, join(folder, 'trace'));
  await build(folder, ['trace']);
}

describe("exports of the project's programs", () => {
  const vulkan = vulkanCases('ending', 'bench', 'scripted', 'no-window');
  it.each(chosen(vulkan, ({ name }) => name, 'address-in-buffers'))(
    'draw as Vulkan $name did',
    async ({ name, driver }) => {
      const [folder, { shown, trace }] = [scratch(), await recordVulkan(name, driver)];
      await exportBaked(trace, folder, driverEnv(driver));
      expectSameFrames(shown, (await play(folder, 'trace', { driver })).frames, frameRange(2, 4));
    },
  );

  it.each(chosen(glesCases(), ({ name }) => name, 'ping-pong'))('draw as OpenGL ES $name did', async ({ name }) => {
    const [folder, { shown, trace, env }] = [scratch(), await recordCase(name)];
    await exportBaked(trace, folder, env);
    expectSameFrames(shown, (await play(folder, 'trace')).frames, frameRange(2, 4));
  });

  // By default, ffmpeg in real-programs.test.ts stands for these.
  it.each(
    chosen(
      CASES.filter((name) => !name.startsWith('svm')),
      String,
    ),
  )('read as OpenCL %s did', async (name) => {
    const folder = scratch();
    await exportBaked((await recordParts([OPENCL_CASES, name])).path, folder);
    expect((await play(folder, 'trace')).stdout).toMatch(/^([1-9]\d*) of \1 read-backs match/);
  });
});

describe('an export of an edited trace', () => {
  const folder = scratch();
  let shown: string;

  beforeAll(async () => {
    const names = await recordVulkan('debug-names');
    const maps = await recordParts([OPENCL_CASES, 'maps', '2'], {});
    const rename = (call) =>
      call.name === 'vkSetDebugUtilsObjectNameEXT'
        ? call.with({ pNameInfo: { ...call.args.pNameInfo, pObjectName: HOSTILE } })
        : call;
    const spoil = (call) => (call.name === 'clEnqueueReadBuffer' ? call.with({ hash: 1n }) : call);
    const calls = (await collect((await opened(names.trace)).calls())).map(rename);
    const last = calls.at(-1).frame;
    calls.push(
      ...(await collect((await opened(maps.path)).calls())).map((call) =>
        spoil(call).at({ number: null, frame: last }),
      ),
    );
    const path = join(scratch(), 'edited.pvrcbn');
    await writeTrace(path, calls);
    await exportCpp(path, join(folder, 'trace'));
    await build(folder, ['trace']);
    shown = names.shown;
  });

  it("keeps an object's name as text", () => {
    const source = readFileSync(join(folder, 'trace', 'trace_001.cpp'), 'latin1');
    expect(source).toContain(String.raw`"</script><b>\"\n"`);
    expect(source).toContain(String.raw`"\033[31m*/ ?\?/\\\n"`);
    expect(source).toContain(String.raw`"#error \342\200\256\200"`);
    expect(source).toMatch(/^[ -~\n]*$/);
  });

  it('plays two APIs, and fails at each read-back that differs', async () => {
    const frames = scratch();
    const { status, stdout, stderr } = await attempt([programIn(folder, 'trace'), '--check', '--save-frames', frames]);
    expectSameFrames(shown, frames);
    expect(stderr.match(/trace_\d+\.cpp:\d+: what was read differs/g)).toHaveLength(2);
    expect(Number(/^\d+/.exec(stdout))).toBeGreaterThanOrEqual(7);
    expect(status).toBe(1);
  });
});

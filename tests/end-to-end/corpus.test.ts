// The real programs, through `carbon test`, with the witness as the judge.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  attemptCarbon,
  driverEnv,
  GLMARK_SCENES,
  glmark,
  scratch,
  vulkanCase,
  vulkanCases,
  witnessEnv,
  ZINK,
} from '../support/index.js';

const witnessed = (env = {}) => ({ shown: '{work}/shown', env: { ...witnessEnv('{work}/shown'), ...env } });

function ffmpeg(api: string, blur: string): string[] {
  const filters = `format=rgba,hwupload,${blur},hwdownload,format=rgba`;
  return `ffmpeg -nostdin -init_hw_device ${api}=gpu -filter_hw_device gpu -f lavfi -i testsrc=size=96x64 -frames:v 4 -vf ${filters} -f framemd5 -`.split(
    ' ',
  );
}

const QUICK = [
  { name: 'vkcube', command: ['vkcube', '--c', '300'], trim: '0-9,150-159,290-299', validate: true, ...witnessed() },
  // It draws once, then waits to be closed.
  { name: 'vkd3d-triangle', command: ['vkd3d-triangle'], recorder: { exitAfterFrame: 0 }, ...witnessed() },
  { name: 'glmark2', command: glmark(['texture', 'shadow'], 3), trim: '4-5', bake: true, ...witnessed() },
  {
    name: 'glmark2 on Zink',
    command: glmark(['texture'], 3),
    recorder: { api: 'vulkan' },
    bake: true,
    ...witnessed(ZINK),
  },
  { name: 'es2gears', command: ['es2gears_x11'], recorder: { exitAfterFrame: 5 }, ...witnessed() },
  { name: 'ffmpeg on Vulkan', command: ffmpeg('vulkan', 'gblur_vulkan') },
  {
    name: 'ffmpeg on OpenCL',
    command: ffmpeg('opencl', 'avgblur_opencl'),
    recorder: { frameDelimiters: ['clEnqueueRead'] },
  },
];

const thorough = () => [
  ...GLMARK_SCENES.flatMap((scene) => [
    { name: `glmark2 ${scene}`, command: glmark([scene], 4), bake: true, ...witnessed() },
    {
      name: `glmark2 ${scene} on Zink`,
      command: glmark([scene], 4),
      recorder: { api: 'vulkan' },
      bake: true,
      ...witnessed(ZINK),
    },
  ]),
  ...vulkanCases('bench', 'ending', 'scripted', 'no-window').map(({ name, tags, driver }) => ({
    name,
    command: vulkanCase(name),
    bake: true,
    validate: !tags.includes('no-validation'),
    ...witnessed(driverEnv(driver)),
  })),
];

it('records, replays and trims real programs with the same pixels and read-backs', { timeout: 3_600_000 }, async () => {
  const cwd = scratch();
  const cases = process.env.THOROUGH ? [...QUICK, ...thorough()] : QUICK;
  writeFileSync(join(cwd, 'corpus.json'), JSON.stringify({ defaults: { timeout: 200 }, cases }));
  const { status, stdout, stderr } = await attemptCarbon(['test', 'corpus.json', '--junit', 'results.xml'], {
    cwd,
    window: true,
    seconds: 3500,
  });
  expect(status, stdout + stderr).toBe(0);
  expect(readFileSync(join(cwd, 'results.xml'), 'utf8')).toContain(`tests="${cases.length}" failures="0"`);
});

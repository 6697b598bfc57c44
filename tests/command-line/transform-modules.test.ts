import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { describe, expect, it } from 'vitest';
import { attemptCarbon, carbon, expectSameFrames, inRepository, scratch, screenshots } from '../support/index.js';

const TRACE = inRepository('tests/format-1/draw-over.pvrcbn');

/** A folder with these files, where no package is installed. */
function folderWith(files: Record<string, string>): string {
  const cwd = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return cwd;
}

const command = (use: string[]) => ['transform', TRACE, '-o', 'out.pvrcbn', '--json', '--use', ...use];

async function callsIn(path: string) {
  const trace = await openTrace(path);
  const calls = [];
  for await (const call of trace.calls()) calls.push(call.at());
  await trace.close();
  return calls;
}

const REPORTING = `{ name: 'mine', apply(calls, { report }) { report.options = options; return calls; } }`;

describe('a module', () => {
  it('may export a transform, a list, a factory or a plain function', async () => {
    const files = {
      'object.mjs': `export default { name: 'object', apply: (calls) => calls };`,
      'list.mjs': `export default ['a', 'b'].map((name) => ({ name, apply: (calls) => calls }));`,
      'factory.mjs': `export default (options) => (${REPORTING});`,
      'async.mjs': `export default async (options) => [${REPORTING}];`,
      'defaults.mjs': `export default (options = {}) => (${REPORTING});`,
      'plain.mjs': `export default (calls) => calls;`,
      'generator.mjs': `export default async function* (calls) { yield* calls; }`,
      'context.mjs': `export default (calls, { report } = {}) => { report.ran = true; return calls; };`,
      'a=b.mjs': `export default (options) => (${REPORTING});`,
    };
    const cwd = folderWith(files);
    const use = [...Object.keys(files), 'factory.mjs=max-count:3,list:a,b', 'defaults.mjs=a:b=c', 'a=b.mjs=k:v'];
    const reports = JSON.parse((await carbon(command(use), { cwd })).stdout);
    expect(reports.map(({ warnings, ...others }) => others)).toEqual([
      ...['object', 'a', 'b'].map((transform) => ({ transform })),
      ...Array(3).fill({ transform: 'mine', options: {} }),
      { transform: 'plain.mjs' },
      { transform: 'generator.mjs' },
      { transform: 'context.mjs', ran: true },
      { transform: 'mine', options: {} },
      { transform: 'mine', options: { 'max-count': '3', list: 'a,b' } },
      { transform: 'mine', options: { a: 'b=c' } },
      { transform: 'mine', options: { k: 'v' } },
    ]);
    expect(await callsIn(join(cwd, 'out.pvrcbn'))).toHaveLength((await callsIn(TRACE)).length);
  });

  it("runs the manual's TypeScript example, through another file that imports it", async () => {
    const manual = readFileSync(inRepository('docs/transforms.md'), 'utf8');
    const cwd = folderWith({
      'lib/line-width.ts': /```ts\n(\/\/ line-width\.ts\n.*?)```/s.exec(manual)[1],
      'mine.mts': `export { default } from './lib/line-width.js';`,
    });
    await carbon(command(['./mine.mts=width:2']), { cwd });
    const calls = await callsIn(join(cwd, 'out.pvrcbn'));
    const afterBinds = calls.flatMap(({ name, frame }, at) =>
      name === 'vkCmdBindPipeline' ? [[frame, calls[at + 1]]] : [],
    );
    expect(afterBinds.length).toBeGreaterThan(2);
    for (const [frame, call] of afterBinds) expect([call.frame, call.args.lineWidth]).toEqual([frame, 2]);
  });

  it.for(['{}', '{ frame: call.frame }'])(
    'adds calls that later transforms keep, given the place %s',
    async (place) => {
      const cwd = folderWith({
        'adds.mjs': `
        import { vulkan } from '@pvrcbn/native-capture/vulkan';
        export default async function* (calls) {
          for await (const call of calls) {
            yield call;
            if (call.name === 'vkQueueSubmit') yield vulkan.create('vkQueueWaitIdle', { queue: call.args.queue }, ${place});
          }
        }`,
      });
      await carbon(command(['trim=3', './adds.mjs', 'dropUnused']), { cwd });
      const inFrame = (await callsIn(join(cwd, 'out.pvrcbn'))).filter(({ setup, added }) => added && !setup);
      expect(new Set(inFrame.map(({ name, frame }) => `${name} ${frame}`))).toEqual(new Set(['vkQueueWaitIdle 3']));
      expectSameFrames(await screenshots(TRACE), await screenshots(join(cwd, 'out.pvrcbn')), [3]);
    },
  );
});

it('takes the American spelling of a name or an option', async () => {
  const [british, american] = [scratch(), scratch()];
  await carbon(command(['constantColour=colour:00ff00']), { cwd: british });
  await carbon(command(['constantColor=color:00ff00']), { cwd: american });
  expect(readFileSync(join(american, 'out.pvrcbn')).equals(readFileSync(join(british, 'out.pvrcbn')))).toBe(true);
});

it.concurrent.for([
  ['dropQuerys', 'did you mean dropQueries?'],
  ['drop-unused', 'did you mean dropUnused?'],
  ['loop=cuont:2', 'loop has no option cuont: did you mean count?'],
  ['missing.mjs=a:b', 'missing.mjs is neither a file nor a transform. The'],
  ['plain.mjs=a:b', 'plain.mjs takes no options'],
  ['factory.mjs=3', 'need their keys'],
  ['factory.mjs=a:1,a:2', 'its option a twice'],
  ['factory.mjs', 'factory.mjs: give a width'],
  ['broken.ts', 'broken.ts:1:'],
])('refuses --use %s', async ([use, text], { expect }) => {
  const cwd = folderWith({
    'plain.mjs': 'export default (calls) => calls;',
    'factory.mjs': `export default (options) => { throw new Error('give a width'); };`,
    'broken.ts': 'export default (a: ) => 1;',
  });
  expect(await attemptCarbon(command([use]), { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(text),
  });
});

// Records vkcube, cuts ten frames out of 300, replays both traces and compares their pictures.
// Usage: demo.ts [FOLDER]
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CARBON, display, driverEnv, expectSameFrames, frameRange } from '../tests/support/index.js';

const [FIRST, LAST] = [150, 159];
const FRAMES = `${FIRST}-${LAST}`;
const folder = resolve(process.argv[2] ?? 'demo-output');

/** An X server with no GPU behind it can show only what a software driver draws. */
async function environment(): Promise<NodeJS.ProcessEnv> {
  const { findings } = JSON.parse(spawnSync(CARBON, ['doctor', '--json'], { encoding: 'utf8' }).stdout);
  const details: string[] = findings.flatMap((finding: { details: string[] }) => finding.details);
  if (details.some((detail) => detail.startsWith('X11 at'))) return process.env;
  console.log('There is no X display, so this runs on Xvfb and lavapipe.');
  return { ...process.env, ...(await display()), ...driverEnv('1.3') };
}

const env = await environment();

function carbon(args: string): void {
  console.log(`\n$ carbon ${args}`);
  execFileSync(CARBON, args.split(' '), { cwd: folder, env, stdio: 'inherit', timeout: 300_000 });
}

const kilobytes = (name: string): string => `${Math.round(statSync(join(folder, name)).size / 1000)} kB`;

try {
  mkdirSync(folder, { recursive: true });
  for (const pictures of ['whole', 'trimmed']) rmSync(join(folder, pictures), { recursive: true, force: true });
  carbon(`record -o cube.pvrcbn --grab ${FRAMES} -- vkcube --c 300`);
  carbon(`trim cube.pvrcbn --frames ${FRAMES} -o cut.pvrcbn`);
  carbon(`replay cube.pvrcbn --offscreen --check --screenshots ${FRAMES} --screenshot-dir whole`);
  carbon('replay cut.pvrcbn --offscreen --check --screenshots all --screenshot-dir trimmed');
  expectSameFrames(join(folder, 'whole'), join(folder, 'trimmed'), frameRange(FIRST, LAST));
  console.log(`\nThe pixels match: frames ${FRAMES} are the same as vkcube showed them, replayed whole and trimmed.`);
  console.log(`The traces are cube.pvrcbn (${kilobytes('cube.pvrcbn')}) and cut.pvrcbn (${kilobytes('cut.pvrcbn')}).`);
  console.log(`The pictures are in ${join(folder, 'whole')} and ${join(folder, 'trimmed')}.`);
} catch (error) {
  console.error(`\nThe demo failed: ${(error as Error).message}\n\`npx carbon doctor\` may say why.`);
  process.exitCode = 1;
}
// The X server would keep this process alive.
process.exit();

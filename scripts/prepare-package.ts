// Builds everything with no pnpm and no Debian set-up. Npm runs this when it packs the root package, or installs it
// from git. Where the recorder and player cannot be built, the rest still is.
import { spawnSync } from 'node:child_process';

/** Each comes after those that it imports. */
const PACKAGES = ['framespec', 'format', 'native-capture', 'transforms', 'viewer', 'cli'];

/** Standard output is left to npm, which prints the tarball's name there. */
function succeeds(command: string, cwd: string): boolean {
  return spawnSync(command, { cwd, shell: true, stdio: ['ignore', 2, 2] }).status === 0;
}

function build(command: string, cwd: string): void {
  if (!succeeds(command, cwd)) throw new Error(`${command} failed in ${cwd}`);
}

// Installing from git, npm runs this once as it fetches the tools in its clone, and again as it packs. Once is enough.
if (process.env._PACOTE_NO_PREPARE_ && process.env.INIT_CWD === process.cwd()) process.exit();

build('npm run generate', 'packages/native-capture');
for (const name of PACKAGES) build('npm run build', `packages/${name}`);
build('tsup', '.');
if (process.platform !== 'linux' || !succeeds('npm run build:native', 'packages/native-capture')) {
  console.warn('The recorder and player were not built, so Carbon can only read and rewrite traces here.');
  console.warn('They need Linux, and the packages on the "build" line of scripts/debian-packages.txt.');
}

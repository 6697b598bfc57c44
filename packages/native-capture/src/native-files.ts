import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

/** The folder of the recorder and the player: `CARBON_NATIVE_DIR`, or this package's `build/native`. */
export function nativeDirectory(): string {
  if (process.env.CARBON_NATIVE_DIR) return resolve(process.env.CARBON_NATIVE_DIR);
  return join(dirname(createRequire(import.meta.url).resolve('@pvrcbn/native-capture/package.json')), 'build/native');
}

/** The absolute path of a built file, such as `carbon-player`. If it is missing, the error says how to get it. */
export function nativeFile(name: string): string {
  if (process.platform !== 'linux') {
    throw new Error('recording and replay need Linux; here you can still read, trim and transform traces');
  }
  const path = join(nativeDirectory(), name);
  if (existsSync(path)) return path;
  const fix = process.env.CARBON_NATIVE_DIR
    ? 'CARBON_NATIVE_DIR must name a folder that has it'
    : 'run `npm run setup` in a checkout of Carbon, which needs a C++ compiler, or set CARBON_NATIVE_DIR to a build';
  throw new Error(`${path} is missing: ${fix}`);
}

import type { Stats } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { parsePartName } from '../part.js';
import { UsageError } from '../usage-error.js';

const find = (path: string): Promise<Stats | undefined> => stat(path).catch(() => undefined);
const isSame = (one?: Stats, other?: Stats): boolean =>
  one !== undefined && one.dev === other?.dev && one.ino === other.ino;

/** The real path of `path`, or else of its nearest folder that exists. */
function nearestReal(path: string): Promise<string> {
  return realpath(path).catch(() => (dirname(path) === path ? path : nearestReal(dirname(path))));
}

async function liesInside(folder: string, found: Stats, output: string): Promise<boolean> {
  let place = await nearestReal(output);
  // The folder may hold links to parts that lie elsewhere.
  const name = place.slice(place.lastIndexOf('/') + 1);
  if (parsePartName(name) && isSame(await find(join(folder, name)), await find(place))) return true;
  for (; !isSame(found, await find(place)); place = dirname(place)) if (dirname(place) === place) return false;
  return true;
}

/** Throws if writing `output` would replace or change `input`, under whatever name or link. */
export async function refuseOverwrite(input: string, output: string): Promise<void> {
  const own = await find(input);
  // The name of a trace that has not been bundled yet stands for its parts folder.
  const [path, found] = own ? [input, own] : [`${input}.parts`, await find(`${input}.parts`)];
  if (isSame(found, await find(output))) throw new UsageError(`${output} is the input: choose another output`);
  if (found?.isDirectory() && (await liesInside(path, found, output))) {
    throw new UsageError(`${output} lies inside the input ${path}: choose an output outside it`);
  }
}

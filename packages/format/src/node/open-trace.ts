import { stat } from 'node:fs/promises';
import { readTrace, type Trace } from '../read-trace.js';
import { folderStorage } from './folder-storage.js';
import { zipStorage } from './zip-storage.js';

/**
 * Opens a bundle or a parts folder. If `NAME.pvrcbn` has not been bundled yet, its name opens `NAME.pvrcbn.parts`.
 *
 * @example
 * const trace = await openTrace('cube.pvrcbn');
 * for await (const call of trace.calls()) console.log(call.frame, call.name);
 * await trace.close();
 */
export async function openTrace(path: string): Promise<Trace> {
  const find = (where: string) => stat(where).catch(() => undefined);
  const found = await find(path);
  if (found?.isDirectory()) return readTrace(await folderStorage(path));
  if (!found && (await find(`${path}.parts`))?.isDirectory()) return readTrace(await folderStorage(`${path}.parts`));
  return readTrace(await zipStorage(path));
}

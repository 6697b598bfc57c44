import { type Properties, readMeta } from '../meta.js';
import { folderStorage } from '../node/folder-storage.js';
import { locate } from '../trace-error.js';

/** The properties of a parts folder, without the scan of its calls that opening it takes. */
export async function folderProperties(folder: string): Promise<Properties> {
  const meta = await readMeta(await folderStorage(folder)).catch((error) => Promise.reject(locate(error, folder)));
  return meta.properties;
}

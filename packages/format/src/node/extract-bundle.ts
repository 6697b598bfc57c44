import { lstat, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { frameGrabs } from '../frame-grabs.js';
import { partName, partsIn } from '../part.js';
import { encodePng } from '../png.js';
import { readTrace } from '../read-trace.js';
import type { Storage } from '../storage.js';
import { locate, TraceError } from '../trace-error.js';
import { INDEX_NAME, parseIndex } from '../trace-index.js';
import { UsageError } from '../usage-error.js';
import type { LongWork } from './long-work.js';
import { publish } from './publish.js';
import { zipStorage } from './zip-storage.js';

/** A folder has no index, so it could not show that a stream's last part is gone. */
async function refuseMissingParts(storage: Storage): Promise<void> {
  const names = new Set(storage.names);
  if (!names.has(INDEX_NAME)) return;
  for (const part of parseIndex(await storage.read(INDEX_NAME)).parts) {
    const name = partName({ kind: 'calls', ...part });
    if (!names.has(name)) throw new TraceError(`${name} is missing`);
  }
}

/** Unzips a bundle into a new parts folder, and writes its frame grabs there as `grabs/frame-N.png`. */
export async function extractBundle(path: string, folder: string, work: LongWork = {}): Promise<void> {
  if (await lstat(folder).catch(() => false)) throw new UsageError(`${folder} exists already: choose another name`);
  const storage = await zipStorage(path);
  const trace = await readTrace(storage);
  const located = (error: unknown): Promise<never> => Promise.reject(locate(error, path));
  try {
    await refuseMissingParts(storage).catch(located);
    await publish(folder, async (draft) => {
      await mkdir(draft);
      // Names are rebuilt from their numbers, so none can lead out of the folder.
      const names = partsIn(storage.names).map(partName);
      for (const [done, name] of names.entries()) {
        work.signal?.throwIfAborted();
        work.onProgress?.(done, names.length);
        await writeFile(join(draft, name), await storage.read(name).catch(located));
      }
      for await (const grab of frameGrabs(trace)) {
        work.signal?.throwIfAborted();
        await mkdir(join(draft, 'grabs'), { recursive: true });
        await writeFile(join(draft, 'grabs', grab.fileName), await encodePng(await grab.read()));
      }
    });
  } finally {
    await trace.close();
  }
}

import { lstat, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { addManifestAndIndex, checkManifest } from '../manifest.js';
import { readMeta } from '../meta.js';
import { type PartId, partName, partsIn } from '../part.js';
import { type PartSummary, summarisePart } from '../part-summary.js';
import type { Storage } from '../storage.js';
import { locate, TraceError } from '../trace-error.js';
import { INDEX_NAME, indexUsable, parseIndex } from '../trace-index.js';
import { type TraceInfo, traceInfo } from '../trace-info.js';
import { folderStorage, readPartFile } from './folder-storage.js';
import { publish } from './publish.js';
import { writeZip } from './zip-sink.js';
import { zipStorage } from './zip-storage.js';

export interface BundleOptions {
  /** Leave the parts uncompressed. */
  readonly store?: boolean;
  /** The folder is being recorded until this settles. Finished parts are compressed meanwhile. */
  readonly until?: Promise<unknown>;
}

const POLL_MILLISECONDS = 25;

/** A recorder never returns to a part once it has begun the next in that stream. */
function finishedParts(parts: PartId[]): PartId[] {
  return parts.filter((part, at) => parts[at + 1]?.kind === part.kind && parts[at + 1].stream === part.stream);
}

/** Zips a parts folder, which is left as it is. One left by a killed recorder is fine; `loss` reports any damage. */
export async function bundleParts(folder: string, path: string, options: BundleOptions = {}): Promise<TraceInfo> {
  let recording = options.until !== undefined;
  const stop = (): void => {
    recording = false;
  };
  const stopped = options.until?.then(stop, stop);
  let storage = await folderStorage(folder);
  return writeZip(path, options.store ? 0 : 1, async (sink) => {
    const summaries = new Map<string, PartSummary>();
    const add = async (parts: PartId[]): Promise<void> => {
      for (const id of parts) {
        const name = partName(id);
        if (summaries.has(name)) continue;
        const bytes = await readPartFile(folder, name);
        summaries.set(name, summarisePart(id, bytes));
        await sink.add(name, bytes);
      }
    };
    try {
      while (recording) {
        await add(finishedParts(partsIn(storage.names)));
        await Promise.race([stopped, setTimeout(POLL_MILLISECONDS)]);
        storage = await folderStorage(folder);
      }
      if (stopped) storage = await folderStorage(folder);
      const meta = await readMeta(storage);
      await add(partsIn(storage.names));
      const index = await indexUsable([...summaries.values()], storage, meta.properties);
      await addManifestAndIndex(sink, index);
      return traceInfo(meta, index);
    } catch (error) {
      throw locate(error, folder);
    }
  });
}

/** A folder has no index, so it could not show that a stream's last part is gone. */
async function refuseMissingParts(storage: Storage): Promise<void> {
  const names = new Set(storage.names);
  if (!names.has(INDEX_NAME)) return;
  for (const part of parseIndex(await storage.read(INDEX_NAME)).parts) {
    const name = partName({ kind: 'calls', ...part });
    if (!names.has(name)) throw new TraceError(`${name} is missing`);
  }
}

/** Unzips a bundle into a new parts folder. */
export async function extractBundle(path: string, folder: string): Promise<void> {
  if (await lstat(folder).catch(() => false)) throw new Error(`${folder} exists already: choose another name`);
  const storage = await zipStorage(path);
  try {
    await checkManifest(storage);
    await readMeta(storage);
    await refuseMissingParts(storage);
    await publish(folder, async (draft) => {
      await mkdir(draft);
      // Names are rebuilt from their numbers, so none can lead out of the folder.
      for (const name of partsIn(storage.names).map(partName))
        await writeFile(join(draft, name), await storage.read(name));
    });
  } catch (error) {
    throw locate(error, path);
  } finally {
    await storage.close();
  }
}

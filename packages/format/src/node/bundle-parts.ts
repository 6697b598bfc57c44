import { setTimeout } from 'node:timers/promises';
import { readMeta } from '../meta.js';
import { PART_SIZE, type PartId, partName, partsIn } from '../part.js';
import { type PartSummary, summarisePart } from '../part-summary.js';
import { locate } from '../trace-error.js';
import { indexUsable } from '../trace-index.js';
import { type TraceInfo, traceInfo } from '../trace-info.js';
import { folderStorage, readPartFile } from './folder-storage.js';
import type { LongWork } from './long-work.js';
import { refuseOverwrite } from './refuse-overwrite.js';
import { IN_FLIGHT, writeZip } from './zip-sink.js';

export interface BundleOptions extends LongWork {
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
  await refuseOverwrite(folder, path);
  return writeZip(path, options.store ? 0 : 1, async (sink) => {
    const summaries = new Map<string, PartSummary>();
    // Fresh memory for each part would cost a fifth of the time, in page faults.
    const buffers = Array.from({ length: IN_FLIGHT }, () => Buffer.allocUnsafeSlow(PART_SIZE));
    const add = async (parts: PartId[]): Promise<void> => {
      for (const id of parts) {
        const name = partName(id);
        if (summaries.has(name)) continue;
        options.signal?.throwIfAborted();
        options.onProgress?.(summaries.size, storage.names.length);
        const bytes = await readPartFile(folder, name, buffers[summaries.size % IN_FLIGHT]);
        const summary = summarisePart(id, bytes);
        summaries.set(name, summary);
        await sink.add(summary, bytes);
      }
    };
    try {
      while (recording) {
        options.signal?.throwIfAborted();
        await add(finishedParts(partsIn(storage.names)));
        await Promise.race([stopped, setTimeout(POLL_MILLISECONDS)]);
        storage = await folderStorage(folder);
      }
      if (stopped) storage = await folderStorage(folder);
      const meta = await readMeta(storage);
      await add(partsIn(storage.names));
      const index = await indexUsable([...summaries.values()], storage, meta.properties);
      await sink.end(index);
      return traceInfo(meta, index);
    } catch (error) {
      throw locate(error, folder);
    }
  });
}

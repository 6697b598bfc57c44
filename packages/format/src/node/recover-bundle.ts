import { stat } from 'node:fs/promises';
import type { Call } from '../call.js';
import { streamOfBatches } from '../call-stream.js';
import type { Trace } from '../read-trace.js';
import { traceBeforeLoss } from '../recover-trace.js';
import type { Storage } from '../storage.js';
import { locate, TraceError } from '../trace-error.js';
import type { TraceInfo } from '../trace-info.js';
import { folderStorage } from './folder-storage.js';
import type { LongWork } from './long-work.js';
import { refuseOverwrite } from './refuse-overwrite.js';
import { salvageStorage } from './salvage-storage.js';
import { writeTrace } from './write-trace.js';
import { zipStorage } from './zip-storage.js';

export interface Recovery {
  /** Of the trace that was written. */
  readonly info: TraceInfo;
  /** What was wrong. It is empty if nothing was. */
  readonly causes: readonly string[];
  /** Known only when the bundle's index has survived. */
  readonly lost?: { readonly frames: number; readonly calls: number };
}

/** Also says whether the end of the list of parts is known. */
async function openRemains(path: string, signal?: AbortSignal): Promise<[Storage, listed: boolean]> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) return [await folderStorage(path), true];
  const refusal = await zipStorage(path).then(
    (storage) => storage.close(),
    (error: unknown) => error,
  );
  const storage = await salvageStorage(path, signal).catch((error) => Promise.reject(refusal ?? error));
  if (refusal && !storage.names.length) {
    await storage.close();
    throw refusal;
  }
  return [storage, !refusal];
}

async function* callsToKeep(trace: Trace, frames: number, { onProgress }: LongWork): AsyncGenerator<readonly Call[]> {
  let [left, done] = [frames, 0];
  for await (const batch of trace.calls().batches()) {
    const last = batch.findIndex((call) => call.endsFrame && !call.setup && --left === 0);
    yield last < 0 ? batch : batch.slice(0, last + 1);
    if (last >= 0) return;
    done += batch.length;
    onProgress?.(done, trace.info.calls);
  }
}

/**
 * Writes every whole frame that stands before the first damage in a bundle or a parts folder. Of a trace that has no
 * frames, such as one of OpenCL, it writes every call before the damage.
 */
export async function recoverBundle(
  path: string,
  output: string,
  options: LongWork & { store?: boolean } = {},
): Promise<Recovery> {
  await refuseOverwrite(path, output);
  const [storage, listed] = await openRemains(path, options.signal);
  try {
    const { trace, original } = await traceBeforeLoss(storage);
    const { loss, frames, calls, properties, complete } = trace.info;
    const causes = [
      ...(loss?.causes ?? []),
      ...(listed || original ? [] : ["its list of parts is lost, so a whole thread's calls may be missing unnoticed"]),
    ];
    if (causes.length && (original?.frames.length ? !frames.count : !calls)) {
      throw new TraceError(`no whole frame stands before the damage: ${causes[0]}`);
    }
    const history = [
      ...(Array.isArray(properties.history) ? properties.history : []),
      { transform: 'recover', causes },
    ];
    const kept = streamOfBatches(() =>
      callsToKeep(trace, (causes.length && frames.count) || Number.POSITIVE_INFINITY, options),
    );
    const info = await writeTrace(output, kept, {
      ...options,
      properties: causes.length ? { ...properties, history } : properties,
      complete: complete && !causes.length,
    });
    if (!original) return { info, causes };
    const originalCalls = Object.values(original.callsByCommand).reduce((sum, count) => sum + count, 0);
    return {
      info,
      causes,
      lost: { frames: original.frames.length - info.frames.count, calls: originalCalls - info.calls },
    };
  } catch (error) {
    throw locate(error, path);
  } finally {
    await storage.close();
  }
}

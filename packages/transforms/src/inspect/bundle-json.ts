import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { TraceError, type TraceInfo } from '@pvrcbn/format';
import { refuseOverwrite } from '@pvrcbn/format/internal/files';
import { writeTrace } from '@pvrcbn/format/node';
import { callsFromJson } from './calls-from-json.js';

export interface BundleJsonOptions {
  readonly store?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Makes a bundle of the output of `carbon dump --json`. The path `-` stands for standard input. */
export async function bundleJson(path: string, output: string, options: BundleJsonOptions = {}): Promise<TraceInfo> {
  await refuseOverwrite(path, output);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      const total = path === '-' ? 0 : (await stat(path)).size;
      let done = 0;
      for await (const chunk of path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
        if (!done && chunk.subarray(0, 4).toString() === 'PK\x03\x04') throw new TraceError('it is a zip file already');
        done += chunk.length;
        if (total) options.onProgress?.(done, total);
        yield chunk;
      }
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new TraceError(code === 'ENOENT' ? 'there is no such file or folder' : message);
    }
  }
  const dump = callsFromJson(chunks());
  try {
    return await writeTrace(output, dump.calls, {
      ...options,
      properties: () => dump.properties,
      complete: () => dump.complete,
    });
  } catch (error) {
    throw error instanceof TraceError
      ? new TraceError(`${path === '-' ? 'standard input' : path}: ${error.message}`)
      : error;
  }
}

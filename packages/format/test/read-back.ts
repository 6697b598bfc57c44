import { callToText, traceFromBytes, traceToBytes } from '../src/index.js';
import { pipeCalls } from '../src/internal/calls.js';
import { openTrace } from '../src/node.js';

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** The chunks that the calls are piped as. Each is copied, since the next overwrites it. */
export async function piped(calls) {
  const chunks = [];
  for await (const chunk of pipeCalls(calls)) chunks.push(Buffer.from(chunk));
  return chunks;
}

export const throughBundle = async (calls, options?) => traceFromBytes(await traceToBytes(calls, options));

export const reread = async (calls) => collect((await throughBundle(calls)).calls());

/** What a path holds: its info, and its calls as text. */
export async function readPath(path, frames?) {
  const trace = await openTrace(path);
  try {
    return { info: trace.info, lines: (await collect(trace.calls(frames))).map(callToText) };
  } finally {
    await trace.close();
  }
}

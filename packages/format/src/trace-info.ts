import type { Meta, Properties } from './meta.js';
import type { TraceIndex } from './trace-index.js';

export interface TraceInfo {
  /** Whole frames: calls after the last frame's end are in none. `first` and `last` are null when `count` is 0. */
  readonly frames: { readonly first: number | null; readonly last: number | null; readonly count: number };
  /** All calls, those of the set-up included. */
  readonly calls: number;
  readonly setupCalls: number;
  /** The writer finished, and nothing has been lost since. A program that was killed leaves an incomplete trace. */
  readonly complete: boolean;
  readonly apis: readonly string[];
  /** Most frequent first. */
  readonly callsByName: Readonly<Record<string, number>>;
  readonly callsByThread: Readonly<Record<string, number>>;
  /** Before compression. */
  readonly bytes: { readonly meta: number; readonly calls: number; readonly data: number };
  /** Calls that had begun, and not returned, when the program ended. */
  readonly unfinished: readonly { readonly name: string; readonly thread: number }[];
  /** Set when parts are missing or damaged. `calls` counts those that were readable but stand after the loss. */
  readonly loss?: { readonly calls: number; readonly causes: readonly string[] };
  readonly properties: Properties;
}

export function traceInfo({ schema, properties }: Meta, index: TraceIndex): TraceInfo {
  const nameOf = (id: number): string => schema.commandsById[id]?.name ?? `command_${id}`;
  const counts = Object.entries(index.callsByCommand).sort((a, b) => b[1] - a[1]);
  const { frames, loss } = index;
  const { complete, ...others } = properties;
  return {
    frames: { first: frames[0] ?? null, last: frames.at(-1) ?? null, count: frames.length },
    calls: counts.reduce((total, [, calls]) => total + calls, 0),
    setupCalls: index.setupCalls,
    complete: complete === true && !loss,
    apis: [...new Set(counts.flatMap(([id]) => schema.commandsById[Number(id)]?.signature.api ?? []))].sort(),
    callsByName: Object.fromEntries(counts.map(([id, calls]) => [nameOf(Number(id)), calls])),
    callsByThread: index.callsByThread,
    bytes: index.bytes,
    unfinished: index.unfinished.map(({ command, thread }) => ({ name: nameOf(command), thread })),
    ...(loss && { loss: { calls: loss.calls, causes: loss.causes } }),
    properties: others,
  };
}

import { type Call, type CallStream, type Trace, TraceError } from '@pvrcbn/format';
import { dataOf } from '@pvrcbn/format/internal/calls';
import { describeCall } from '../core/address.js';
import { TraceModel } from '../model/trace-model.js';
import type { Checker, Complain, ProblemKind } from './checker.js';
import { GlesChecker } from './gles-checker.js';
import { HandleChecker } from './handle-checker.js';
import { OpenClChecker } from './opencl-checker.js';
import { VulkanChecker } from './vulkan-checker.js';

export interface Problem {
  readonly kind: ProblemKind;
  /** The number of the call at fault. Null for an added call, and for damage that belongs to no call. */
  readonly call: number | null;
  /** Names the call and the cause. */
  readonly text: string;
}

export interface Verdict {
  readonly ok: boolean;
  /** How many were checked. */
  readonly calls: number;
  /** The first of them, up to `limit`. */
  readonly problems: readonly Problem[];
  readonly problemCount: number;
}

export interface VerifyOptions {
  /** The default is 100. */
  readonly limit?: number;
  readonly signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

/**
 * Checks a trace with no device: that every call and all data can be read, that objects are alive when used, that
 * command buffers are in the right state, and that something signals each wait.
 *
 * @example
 * const { ok, problems } = await verify(await openTrace('cube.pvrcbn'));
 */
export async function verify(
  source: Trace | CallStream,
  { limit = 100, signal, onProgress }: VerifyOptions = {},
): Promise<Verdict> {
  const [stream, info] = 'info' in source ? [source.calls(), source.info] : [source, undefined];
  const problems: Problem[] = [];
  let [calls, problemCount] = [0, 0];
  const add = (problem: Problem): void => {
    if (problemCount++ < limit) problems.push(problem);
  };
  const complain: Complain = (kind, call, text) =>
    add({ kind, call: call.number, text: `${describeCall(call)}: ${text}` });
  const model = new TraceModel();
  const handles = new HandleChecker(model.objects, complain);
  const checkers = new Map<string, Checker>([
    ['vulkan', new VulkanChecker(model.vulkan, handles, complain)],
    ['gles', new GlesChecker(model.gles, handles, complain)],
    ['opencl', new OpenClChecker(model.opencl, handles, complain)],
  ]);
  const check = (call: Call): void => {
    try {
      checkers.get(call.signature.api)?.check(call);
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      complain('damage', call, `it lacks an argument that the API requires (${error.message})`);
    }
  };
  for (const text of info?.loss?.causes ?? []) add({ kind: 'damage', call: null, text });
  try {
    for await (const batch of stream.batches()) {
      signal?.throwIfAborted();
      for (const call of batch) {
        // Decoding checks the call against its signature, and reading checks the data's part against its checksum.
        if (call.args) check(call);
        for (const data of dataOf(call)) await data.read();
        calls++;
      }
      onProgress?.(calls, info?.calls ?? calls);
    }
    // A program that was killed had no chance to signal what it left waiting.
    if (info?.complete !== false) for (const checker of checkers.values()) checker.finish?.();
  } catch (error) {
    if (!(error instanceof TraceError)) throw error;
    add({ kind: 'damage', call: null, text: error.message });
  }
  return { ok: problemCount === 0, calls, problems, problemCount };
}

import { type Call, UsageError } from '@pvrcbn/format';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { rewrite } from '../core/rewrite.js';
import type { Transform } from '../core/transform.js';

type Chained = { readonly pNext?: readonly { readonly $type: string; readonly flags?: number }[] };

function marksBoundary({ args }: Call): boolean {
  const infos = [args.pSubmits ?? args.pBindInfo ?? args.pPresentInfo ?? []].flat();
  return (infos as Chained[]).some(({ pNext }) =>
    pNext?.some(
      ({ $type, flags = 0 }) => $type === 'VkFrameBoundaryEXT' && flags & VK.VK_FRAME_BOUNDARY_FRAME_END_BIT_EXT,
    ),
  );
}

const DELIMITERS = {
  eglSwapBuffers: ({ name }) => name.startsWith('eglSwapBuffers'),
  vkQueuePresentKHR: ({ name }) => name === 'vkQueuePresentKHR',
  vkQueueWaitIdle: ({ name }) => name === 'vkQueueWaitIdle',
  vkFrameBoundary: (call) => call.name.startsWith('vkQueue') && marksBoundary(call),
  vkQueueSubmit: ({ name }) => name.startsWith('vkQueueSubmit'),
  // A wait that timed out is a poll, and the number of those varies from run to run.
  vkWaitForFences: ({ name, result }) => name === 'vkWaitForFences' && result === VK.VK_SUCCESS,
  glFinish: ({ name }) => name === 'glFinish',
  glFlush: ({ name }) => name === 'glFlush',
  clEnqueueRead: ({ name }) => name.startsWith('clEnqueueRead'),
  clEnqueueMap: ({ name }) => name.startsWith('clEnqueueMap'),
  clFinish: ({ name }) => name === 'clFinish',
  IDXGISwapChainPresent: () => false,
} satisfies Record<string, (call: Call) => boolean>;

export interface DelimitFramesOptions {
  /** The values of the recorder's `frame_delimiters`, such as `glFinish`. */
  readonly delimiters: readonly string[];
}

/**
 * Ends frames at other calls, as if the trace had been recorded with those `frame_delimiters`. Frames are numbered
 * anew, from the trace's first.
 *
 * @example
 * delimitFrames({ delimiters: ['vkQueueWaitIdle'] });
 */
export function delimitFrames({ delimiters }: DelimitFramesOptions): Transform {
  const choices = `choose from ${Object.keys(DELIMITERS).join(', ')}`;
  if (!delimiters.length) throw new UsageError(`no frame delimiter is given: ${choices}`);
  const tests = delimiters.map((name): ((call: Call) => boolean) => {
    if (Object.hasOwn(DELIMITERS, name)) return DELIMITERS[name as keyof typeof DELIMITERS];
    throw new UsageError(`${JSON.stringify(name)} is not a frame delimiter: ${choices}`);
  });
  return {
    name: 'delimitFrames',
    apply(calls, { report }) {
      let first: number | undefined;
      let frames = 0;
      report.frames = frames;
      report.warnings.push(`no call matches ${delimiters.join(', ')}, so the trace has no frames`);
      const grabs = new Map<number, Call[]>();
      return rewrite(calls, (call) => {
        if (call.setup) return call;
        if (call.name === 'carbonFrameGrab') {
          grabs.set(call.thread, [...(grabs.get(call.thread) ?? []), call]);
          return [];
        }
        first ??= call.frame;
        const frame = first + frames;
        const endsFrame = tests.some((test) => test(call));
        if (endsFrame) {
          report.frames = ++frames;
          report.warnings.length = 0;
        }
        const moved = frame === call.frame && endsFrame === call.endsFrame ? call : call.at({ frame, endsFrame });
        if (!call.endsFrame) return moved;
        // A grab shows the end of a frame, so it stays only where one still ends.
        const kept = (endsFrame && grabs.get(call.thread)) || [];
        grabs.delete(call.thread);
        return [...kept.map((grab) => grab.at({ frame })), moved];
      });
    },
  };
}

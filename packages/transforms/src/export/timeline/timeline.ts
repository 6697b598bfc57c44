import { type Call, type CallStream, streamOfBatches, UsageError } from '@pvrcbn/format';
import { type FrameSpec, parseFrameSpec } from '@pvrcbn/framespec';
import { FreshIds } from '../../core/fresh-ids.js';
import { rewrite } from '../../core/rewrite.js';
import { planCut } from '../../transforms/ending/plan-cut.js';
import { type ReplayingOptions, replayOrThrow } from '../replay-or-throw.js';
import type { DeviceTimer } from './device-timer.js';
import { GlesTimer } from './gles-timer.js';
import { OpenClTimer } from './opencl-timer.js';
import { type Played, TraceEvents } from './trace-events.js';
import { VulkanTimer } from './vulkan-timer.js';

export interface TimelineOptions extends ReplayingOptions {
  /** The frames to time. The default is all. */
  readonly frames?: string | FrameSpec;
  /** False leaves out the device's times, and so replays the calls unchanged. */
  readonly deviceTimes?: boolean;
  /** Gets the text, piece by piece. The replay waits for any promise that it returns. */
  write(text: string): unknown;
}

/** Which API's readings a fetch holds, by the call in which the player sends it. OpenGL ES may send its own after the last. */
const apiOfFetch = (name?: string): string =>
  name === 'carbonFetchMemory' ? 'vulkan' : name === 'carbonFetchEventTimes' ? 'opencl' : 'gles';

/** The calls up to the end of the chosen frames, ended so that all work can finish, and ids that they do not use. */
async function chosenPart(calls: CallStream, chosen: (call: Call) => boolean, { signal, onWarning }: ReplayingOptions) {
  const ids = new FreshIds();
  let last: number | undefined;
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      ids.observe(call);
      if (chosen(call)) last = call.number ?? last;
    }
  }
  if (last === undefined) throw new UsageError('the trace has none of the chosen frames');
  const warnings: string[] = [];
  const plan = await planCut(calls, [last], { signal, warnings });
  for (const warning of warnings) onWarning?.(warning);
  return { ...plan, freshId: ids.next };
}

/** A device's clock starts anywhere. Each track is moved as early as it can go with no work ahead of its own call. */
function addSpans(
  events: TraceEvents,
  { spans }: DeviceTimer,
  readings: readonly bigint[],
  starts: ReadonlyMap<number, number>,
): void {
  const origins = new Map<string, bigint>();
  const shifts = new Map<string, number>();
  const times = spans.map(({ track, address, start, end, period }) => {
    const origin = origins.get(track) ?? readings[start];
    origins.set(track, origin);
    const [from, to] = [start, end].map((index) => Number(readings[index] - origin) * period);
    shifts.set(track, Math.max(shifts.get(track) ?? Number.NEGATIVE_INFINITY, (starts.get(address[0]) ?? 0) - from));
    return [from, to];
  });
  events.spans(
    spans.map((span, index) => {
      const [from, to] = times[index].map((time) => Math.round(time + (shifts.get(span.track) ?? 0)));
      return { span, from, to };
    }),
  );
}

/**
 * Replays the calls, and writes how long each took and how long the device worked, as JSON that Perfetto opens.
 *
 * @example
 * await timeline(trace.calls(), { frames: '10-12', write: (text) => file.write(text) });
 */
export async function timeline(calls: CallStream, options: TimelineOptions): Promise<void> {
  const { frames = 'all', deviceTimes = true, write, onWarning } = options;
  const spec = typeof frames === 'string' ? parseFrameSpec(frames) : frames;
  const chosen = (call: Call): boolean => !call.setup && spec.has(call.frame);
  const { calls: part, last, freshId } = await chosenPart(calls, chosen, options);
  const all = { vulkan: new VulkanTimer(freshId), gles: new GlesTimer(), opencl: new OpenClTimer(freshId) };
  const timers = new Map<string, DeviceTimer>(deviceTimes ? Object.entries(all) : []);

  /** The calls that the player has been sent and has not timed yet. Those left out of the timeline are holes. */
  const sent: (Played | undefined)[] = [];
  const note = (batch: readonly Call[]): readonly Call[] => {
    for (const call of batch) {
      const { name, number, frame, thread } = call;
      sent.push(number !== null && chosen(call) ? { name, number, frame, thread } : undefined);
    }
    return batch;
  };
  const stream = streamOfBatches(async function* () {
    for await (const batch of rewrite(part, (call) =>
      timers.get(call.signature.api)?.step(call, chosen(call)),
    ).batches())
      yield note(batch);
    yield note([...timers.values()].flatMap((timer) => timer.finish(last)));
  });

  const events = new TraceEvents();
  const readings = new Map([...timers.keys()].map((api): [string, bigint[]] => [api, []]));
  const starts = new Map<number, number>();
  let open: { frame: number; start: number; end: number } | undefined;
  await replayOrThrow(stream, options, {
    onFetch({ bytes, call }) {
      for (const reading of new BigUint64Array(new Uint8Array(bytes).buffer))
        readings.get(apiOfFetch(call?.name))?.push(reading);
    },
    onCallTimes(times) {
      for (const [index, call] of sent.splice(0, times.length / 2).entries()) {
        if (!call) continue;
        const [start, duration] = [times[2 * index], times[2 * index + 1]];
        events.call(call, start, duration);
        if (/^vkQueueSubmit|^clEnqueue|^gl(Multi|Draw|Clear|Blit|Dispatch|Generate|Copy)/.test(call.name))
          starts.set(call.number, start);
        if (open && open.frame !== call.frame) events.frame(open.frame, open.start, open.end);
        open = { frame: call.frame, start: open?.frame === call.frame ? open.start : start, end: start + duration };
      }
      return write(events.take());
    },
  });
  if (open) events.frame(open.frame, open.start, open.end);
  for (const [api, timer] of timers) {
    const got = readings.get(api) ?? [];
    if (got.length === timer.readings) addSpans(events, timer, got, starts);
    else onWarning?.(`the ${api} device gave ${got.length} of ${timer.readings} timestamps, so its times are left out`);
  }
  await write(events.end());
}

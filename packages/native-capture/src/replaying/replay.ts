import { type Call, type CallStream, streamOf, streamOfBatches, type Trace } from '@pvrcbn/format';
import { describeInexact, inexactOf } from '@pvrcbn/format/internal/calls';
import { prepareFolder } from '@pvrcbn/format/internal/files';
import { openTrace } from '@pvrcbn/format/node';
import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import { ReplayLog, type ReplayResult } from './replay-log.js';
import { playerArguments, type ReplayOptions, screenshotFrames } from './replay-options.js';
import { runPlayer } from './run-player.js';

/** A path, a trace, or calls. Knowing a trace's commands lets the player refuse a device before it starts. */
export type ReplaySource = string | Pick<Trace, 'info' | 'calls'> | AsyncIterable<Call> | Iterable<Call>;

function untilFrame(calls: CallStream, last: number): CallStream {
  return streamOfBatches(async function* () {
    for await (const batch of calls.batches()) {
      const end = batch.findIndex((call) => call.frame > last && !call.setup);
      yield end < 0 ? batch : batch.slice(0, end);
      if (end >= 0) return;
    }
  });
}

/** What a replay that went well has still left undone. */
function omissions(log: ReplayLog, info: Trace['info'] | undefined, options: ReplayOptions): string[] {
  const wanted = screenshotFrames(options);
  const absent = wanted && info && absentFramesWarning(wanted, info.frames);
  return [
    options.check && !log.result.checks && 'the trace has no read-back or frame grab to check: record with --grab',
    wanted && !log.pictures && `none of the frames chosen for screenshots was shown${absent ? `; ${absent}` : ''}`,
    log.pictures > 0 && absent && `some screenshots were not taken, since ${absent}`,
  ].filter((text) => typeof text === 'string');
}

async function replayCalls(all: CallStream, info: Trace['info'] | undefined, given: ReplayOptions) {
  const options = given.strict ? { ...given, check: true } : given;
  const { lastFrame = Number.POSITIVE_INFINITY, screenshotDir, exitOnError, onProgress } = options;
  const isCut = lastFrame < (info?.frames.last ?? 0) + 1 || (!info && Number.isFinite(lastFrame));
  // Commands that only later frames use are no reason to refuse a device.
  const commands = playerArguments(options, isCut ? [] : Object.keys(info?.callsByName ?? {}));
  const log = new ReplayLog(options);
  const { result } = log;
  if (screenshotDir !== undefined) await prepareFolder(screenshotDir);
  if (info?.loss) await log.omit(`the trace ends early: ${info.loss.causes.join('; ')}`);
  for (const entry of inexactOf(info?.properties ?? {}))
    await log.report({ kind: 'warning', text: describeInexact(entry) });

  const ending = await runPlayer(isCut ? untilFrame(all, lastFrame) : all, commands, options, async (message) => {
    await log.take(message);
    if (info && message.type === 'frame') onProgress?.(Math.min(result.frames, info.frames.count), info.frames.count);
    // The player stops by itself at its own findings, but it is here that grabs are compared.
    if (!exitOnError || result.ok || message.type !== 'picture') return true;
    await log.report({ kind: 'fatal', text: 'stopped at the first error', call: message.call });
    return false;
  });

  if (!log.ended) {
    const hint = options.validate ? '' : '. If the calls are at fault, --validate may say how';
    await log.report({ kind: 'fatal', text: `the player ended with ${ending}${hint}`, call: log.crashedIn });
  }
  if (!result.ok) return result;
  await log.dropGrabs();
  for (const text of omissions(log, info, options)) await log.omit(text);
  return result;
}

/**
 * Plays calls on this machine's drivers, in a process of its own. A replay that fails or differs still resolves, with
 * `ok` false and its `problems`. Only bad options, an unreadable trace or a missing player reject.
 *
 * @example
 * const { ok, problems } = await replay('cube.pvrcbn', { offscreen: true, screenshots: '10-14', screenshotDir: 'shots' });
 */
export async function replay(source: ReplaySource, options: ReplayOptions = {}): Promise<ReplayResult> {
  if (typeof source !== 'string') {
    return 'info' in source
      ? replayCalls(source.calls(), source.info, options)
      : replayCalls(streamOf(source), undefined, options);
  }
  const trace = await openTrace(source);
  try {
    return await replay(trace, options);
  } finally {
    await trace.close();
  }
}

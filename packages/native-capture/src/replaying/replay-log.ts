import { TraceError } from '@pvrcbn/format';
import type { FrameSpec } from '@pvrcbn/framespec';
import type { FrameTime } from './frame-times.js';
import { differenceFromGrab, type Grab, saveScreenshot } from './pictures.js';
import { toRgb } from './pixel-formats.js';
import { describeProblem, type PlayedCall, type PlayerMessage, type Problem } from './player-messages.js';
import { type ReplayOptions, screenshotFrames } from './replay-options.js';

export interface ReplayResult {
  /** Every call was played, and nothing failed or differed. */
  ok: boolean;
  calls: number;
  /** Frames that were played to their end. Each pass of a loop counts. */
  frames: number;
  /** The read-backs and frame grabs that `check` compared. */
  checks: number;
  readonly devices: string[];
  /** The files that were written. */
  readonly screenshots: string[];
  /** The first thousand, and what stopped the replay. Notes go only to `onProblem`. */
  readonly problems: Problem[];
  readonly frameTimes: FrameTime[];
}

const MOST_PROBLEMS = 1000;

/** Acts on the player's messages, and gathers the result. */
export class ReplayLog {
  readonly result: ReplayResult = {
    ...{ ok: true, calls: 0, frames: 0, checks: 0 },
    ...{ devices: [], screenshots: [], problems: [], frameTimes: [] },
  };
  /** The player has said why it ends. */
  ended = false;
  crashedIn?: PlayedCall;
  pictures = 0;
  readonly #wanted?: FrameSpec;
  readonly #passesDone = new Map<number, number>();
  readonly #grabs: Grab[] = [];
  #savedInFrame = { frame: -1, pass: 0, count: 0 };

  constructor(private readonly options: ReplayOptions) {
    this.#wanted = screenshotFrames(options);
  }

  async report(problem: Problem): Promise<void> {
    const { kind } = problem;
    const { problems } = this.result;
    if (kind !== 'warning' && kind !== 'note') this.result.ok = false;
    if (kind === 'fatal') this.ended = true;
    if (kind === 'fatal' || (kind !== 'note' && problems.length < MOST_PROBLEMS)) problems.push(problem);
    await this.options.onProblem?.(problem);
  }

  async take(message: PlayerMessage): Promise<unknown> {
    const { result, options } = this;
    switch (message.type) {
      case 'picture':
        return this.#takePicture(message);
      case 'grab':
        return this.#grabs.push(message);
      case 'fetched':
        return options.onFetch?.({ bytes: message.bytes, call: message.call });
      case 'times':
        return options.onCallTimes?.(new Float64Array(message.bytes.buffer));
      case 'device':
        return result.devices.includes(message.name) || result.devices.push(message.name);
      case 'frame':
        return this.#endFrame(message.frame, message.nanoseconds / 1e6);
      case 'problem': {
        const { type, bytes, kind, ...problem } = message;
        if (kind !== 'damaged') return this.report({ kind, ...problem });
        throw new TraceError(`the trace is damaged: ${describeProblem({ kind: 'fatal', ...problem })}`);
      }
      case 'crash':
        this.crashedIn = message.call;
        return;
      case 'end':
        this.ended = true;
        result.calls = message.calls;
        result.checks += message.checks;
    }
  }

  async #endFrame(frame: number, milliseconds: number): Promise<void> {
    this.result.frames = this.result.frameTimes.push({ frame, milliseconds });
    this.#passesDone.set(frame, this.#passOf(frame));
    await this.dropGrabs();
  }

  /** Reports something that was asked for and could not be done. */
  omit(text: string, call?: PlayedCall): Promise<void> {
    return this.report({ kind: this.options.strict ? 'check' : 'warning', text, ...(call && { call }) });
  }

  /** Reports the grabs that are still waiting for their pictures. */
  async dropGrabs(): Promise<void> {
    for (const { call } of this.#grabs.splice(0))
      await this.omit('the frame shows nothing to compare with this grab', call);
  }

  #passOf(frame: number): number {
    return (this.#passesDone.get(frame) ?? 0) + 1;
  }

  async #takePicture(message: Extract<PlayerMessage, { type: 'picture' }>): Promise<void> {
    const { type, call, asked, ...raw } = message;
    const { screenshotFormat, screenshotDir, onScreenshot } = this.options;
    const { width, height } = raw;
    const plain = toRgb(raw);
    if (!plain) return this.omit(`no picture can be made of ${raw.format} texels`, call);
    const grab = asked ? undefined : this.#grabs.shift();
    if (grab) {
      this.result.checks++;
      const text = differenceFromGrab(grab, width, height, plain);
      if (text) await this.report({ kind: 'check', text, call });
    }

    const { frame } = call;
    const wanted = this.#wanted?.has(frame);
    if (!wanted && !asked) return;
    const pass = this.#passOf(frame);
    const pixels = (screenshotFormat && toRgb(raw, screenshotFormat)) || plain;
    const screenshot = { frame, pass, width, height, pixels, raw, asked, call };
    this.pictures++;
    if (wanted && screenshotDir !== undefined) {
      const last = this.#savedInFrame;
      this.#savedInFrame = { frame, pass, count: last.frame === frame && last.pass === pass ? last.count + 1 : 1 };
      this.result.screenshots.push(await saveScreenshot(screenshotDir, screenshot, this.#savedInFrame.count));
    }
    await onScreenshot?.(screenshot);
  }
}

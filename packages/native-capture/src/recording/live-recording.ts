import type { Call, Properties } from '@pvrcbn/format';
import { pipeCalls } from '@pvrcbn/format/internal/calls';
import { ArrivingCalls } from '@pvrcbn/format/internal/files';
import { parseFrameSpec } from '@pvrcbn/framespec';
import { listAbsentFrames } from '@pvrcbn/framespec/internal/lists';
import { describeProblem, readPlayerMessages } from '../replaying/player-messages.js';
import { FROM_RECORDER, jsonOf, LONGEST_PIECE, ProtocolError } from './channel.js';
import { type Incoming, markOf } from './incoming.js';
import type { Hello } from './messages.js';
import type { Report } from './recording-event.js';

export type LiveEvent =
  /** The next calls, all of one frame. */
  | { readonly type: 'calls'; readonly calls: readonly Call[] }
  /**
   * Ranges start here: those of `frames`, and one for each entry of `triggered`, which is its last frame or null.
   * The program stands still until the next event is asked for.
   */
  | { readonly type: 'start'; readonly triggered: readonly (number | null)[] }
  /** The triggered range that had no last frame has this one. */
  | { readonly type: 'stop'; readonly last: number };

/** Writes the ranges of a running program, and reports each file. `@pvrcbn/transforms/node` has one. */
export type RangeCutter = (recording: LiveRecording) => Promise<void>;

/** A running program whose calls arrive as it makes them. */
export class LiveRecording {
  readonly #calls = new ArrivingCalls();
  #frames = 0;
  #triggered = false;
  /** Set by the cutter while it keeps calls, since only those count towards the limit on size. */
  keeping = false;
  /** Set by the cutter at a `start` event, to get another before the program next submits or presents. */
  pausesAtSubmit = false;

  /** @param spool The recorder's own parts, if they are on this machine: they have what it died before sending. */
  constructor(
    readonly path: string,
    readonly settings: Hello['settings'],
    readonly report: Report,
    private readonly incoming: Incoming,
    private readonly spool?: string,
  ) {}

  get properties(): Properties {
    return this.#calls.properties;
  }

  async *events(): AsyncGenerator<LiveEvent> {
    const { incoming, spool } = this;
    const { checkStart, checkStop } = await import('./messages.js');
    for (let message = await incoming.next(); message; message = await incoming.next()) {
      if (message.type === FROM_RECORDER.start) {
        const { triggered } = checkStart(jsonOf(message));
        this.#triggered ||= triggered.length > 0;
        yield { type: 'start', triggered };
        await incoming.channel.send('resume', this.pausesAtSubmit ? 'submit' : '');
      } else if (message.type === FROM_RECORDER.stop) {
        yield { type: 'stop', ...checkStop(jsonOf(message)) };
      } else {
        yield* this.#callsBefore(markOf(message));
        if (!this.keeping) incoming.received = 0;
        incoming.checkLimits(this.#calls.held);
      }
    }
    if (spool) await incoming.parts.addUnsent(spool);
    // Bytes that no mark has followed may end in the middle of a record.
    else incoming.parts.take();
    yield* this.#callsBefore(Number.POSITIVE_INFINITY);
    // The recorder stores these first, so without them its own disk has failed it.
    if (spool && !this.properties.program)
      this.report({ type: 'failure', message: `nothing could be recorded to ${this.path}` });
    this.#warnOfUnreached();
  }

  #warnOfUnreached(): void {
    if (this.settings.frames === undefined) return;
    const spec = parseFrameSpec(this.settings.frames);
    // The frame in which a program dies is written too, and so is frame 0 of a program with no frames.
    const last = Math.max(0, this.properties.complete ? this.#frames - 1 : this.#frames);
    const [earliest] = spec.segments();
    // The cutter says so if it wrote nothing at all.
    const absent = (this.#triggered || earliest.first <= last) && listAbsentFrames(spec, { first: 0, last }, true);
    if (!absent) return;
    const message = `${this.path}: the program ended after ${this.#frames} frames, so nothing is written for ${absent}`;
    this.report({ type: 'warning', message });
  }

  /** Runs calls inside the program while it stands still, and returns what their fetch commands sent back. */
  async execute(plan: readonly Call[]): Promise<Uint8Array[]> {
    const { channel } = this.incoming;
    for await (const part of pipeCalls(plan)) {
      for (let at = 0; at < part.length; at += LONGEST_PIECE)
        await channel.send('plan', part.subarray(at, at + LONGEST_PIECE));
    }
    await channel.send('run');
    const fetched: Uint8Array[] = [];
    const problems: string[] = [];
    let ended = false;
    for await (const message of readPlayerMessages(this.#played())) {
      if (message.type === 'fetched') fetched.push(message.bytes);
      if (message.type === 'problem' && message.kind !== 'warning' && message.kind !== 'note') {
        problems.push(describeProblem({ ...message, kind: 'error' }));
      }
      ended ||= message.type === 'end';
    }
    if (problems.length || !ended)
      throw new Error(`its contents could not be read: ${problems[0] ?? 'the player stopped'}`);
    return fetched;
  }

  *#callsBefore(end: number): Generator<LiveEvent> {
    this.#calls.add(this.incoming.parts.take());
    for (const calls of this.#calls.take(end)) {
      if (calls.at(-1)?.endsFrame) this.#frames++;
      yield { type: 'calls', calls };
    }
  }

  async *#played(): AsyncGenerator<Uint8Array> {
    for (;;) {
      const message = await this.incoming.channel.receive();
      if (!message) throw new Error('the program ended while its contents were being read');
      if (message.type === FROM_RECORDER.planEnd) {
        if (message.payload.length)
          throw new Error(`the player could not be loaded: ${message.payload.subarray(0, 500)}`);
        return;
      }
      if (message.type !== FROM_RECORDER.played) throw new ProtocolError(`message ${message.type} is out of place`);
      this.incoming.received += message.payload.length;
      this.incoming.checkLimits(0);
      yield message.payload;
    }
  }
}

import type { Call, Trace } from '@pvrcbn/format';
import { firstHandle } from '@pvrcbn/format/internal/calls';
import { buffersRunBy, CommandBuffers, type Recording } from '../../model/vulkan/command-buffers.js';

const BEGIN = 'vkBeginCommandBuffer';
/** Where the set-up stands among frame numbers. */
const SETUP = -1;

const placeOf = (call: Call): number => (call.setup ? SETUP : call.frame);

/**
 * The command buffers of a trace that is read from some frame on. One that was recorded earlier is fetched when a
 * submit runs it, so that opening a late frame need not read all those before it.
 */
export class SubmittedBuffers {
  readonly buffers = new CommandBuffers();
  /** The frame of each buffer's latest beginning, in the frames that have been searched. */
  readonly #beginnings = new Map<number, number>();
  /** Frames from here on have been searched. It is below 0 once the set-up has been too. */
  #searched: number;

  /** @param first The frame from which `buffers.observe` is given every call, or -1 for the trace's start. */
  constructor(
    private readonly trace: Trace,
    private readonly first: number,
  ) {
    this.#searched = first;
  }

  /** Makes `buffers` know all that a submit runs. */
  async fetchFor(runner: Call, running: readonly number[] = []): Promise<void> {
    for (const buffer of buffersRunBy(runner)) {
      if (running.includes(buffer) || this.first < 0) continue;
      for (const command of (await this.recording(buffer))?.commands ?? []) {
        if (command.name === 'vkCmdExecuteCommands') await this.fetchFor(command, [...running, buffer]);
      }
    }
  }

  async recording(buffer: number): Promise<Recording | undefined> {
    if (!this.buffers.recording(buffer)) await this.#fetch(buffer);
    return this.buffers.recording(buffer);
  }

  async #fetch(buffer: number): Promise<void> {
    while (!this.#beginnings.has(buffer) && this.#searched >= 0) await this.#searchFurther();
    const place = this.#beginnings.get(buffer);
    if (place === undefined) return;
    let ended = false;
    for await (const batch of this.trace.calls(place === SETUP ? {} : { first: place }).batches()) {
      for (const call of batch) {
        // The buffer may be recorded several times in that frame, and the last time counts.
        if (ended && placeOf(call) > place) return;
        if (firstHandle(call) !== buffer) continue;
        if (call.name === BEGIN && placeOf(call) > place) return;
        ended = call.name === 'vkEndCommandBuffer';
        this.buffers.observe(call);
      }
    }
  }

  /** Each search covers more frames than all before it. */
  async #searchFurther(): Promise<void> {
    const last = this.#searched - 1;
    const first = last - 3 * (this.first - this.#searched) - 1;
    const reachesStart = first <= (this.trace.info.frames.first ?? 0);
    const found = new Map<number, number>();
    const range = reachesStart ? { setup: true, last } : { first, last };
    for await (const call of this.trace.calls({ ...range, names: [BEGIN] }))
      found.set(firstHandle(call), placeOf(call));
    for (const [buffer, place] of found) if (!this.#beginnings.has(buffer)) this.#beginnings.set(buffer, place);
    this.#searched = reachesStart ? -1 : first;
  }
}

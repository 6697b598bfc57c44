import type { Call } from '@pvrcbn/format';
import { forEachInput } from '../../core/handles.js';
import { InexactStep } from '../inexact-step.js';
import { BoundState } from './bound-state.js';
import { type Recording, stateCommands } from './command-buffers.js';
import { commandEffect } from './command-effects.js';
import { DescriptorSet } from './descriptors.js';
import { type Queue, VulkanObject } from './objects.js';
import type { OpenPass } from './pass-effects.js';
import type { VulkanState } from './state.js';
import { WorkBuilder } from './work.js';

const DESTROYED = 'the program destroyed it before it submitted commands that use it';

/** Runs the command buffers of one batch against the tracked state, and cuts them into pieces of work. */
export class Execution {
  bound = new BoundState();
  pass: OpenPass | undefined;
  /** Conditional rendering is on, so no command is sure to write. */
  conditional = false;
  declare recording: Recording;
  /** Of the current command, in `recording`. */
  index = 0;
  declare call: Call;
  /** The bind points whose resources the current work has already counted, since nothing was bound after. */
  counted = 0;
  /** What the current work has already counted. */
  seen = new Set<unknown>();
  #builder: WorkBuilder | undefined;
  /** Render passes, queries and the like, which keep the current work open. */
  #scopes = 0;
  #position = 0;
  #start = 0;
  #inherited = new Map<number, Call>();
  #inheritedPoints = 0;
  #unknown: Call | undefined;

  constructor(
    readonly state: VulkanState,
    readonly queue: Queue,
  ) {}

  runAll(recordings: readonly Recording[]): void {
    for (const recording of recordings) {
      this.bound = new BoundState();
      this.counted = 0;
      this.run(recording);
    }
    this.#finish();
  }

  /** A secondary's commands run as if they stood in the primary. */
  run(recording: Recording): void {
    for (let index = 0; index < recording.commands.length; index++) {
      const call = recording.commands.get(index);
      this.recording = recording;
      this.index = index;
      this.call = call;
      this.#position++;
      commandEffect(call.signature)(call.args as never, this, call);
      if (!this.#scopes) this.#finish();
    }
  }

  /** Binds just what the first commands of another recording bound. */
  adoptState(other: Recording, length: number): void {
    const { recording, call } = this;
    this.bound = new BoundState();
    this.counted = 0;
    this.recording = other;
    for (const each of stateCommands(other, length)) {
      this.call = each;
      commandEffect(each.signature)(each.args as never, this, each);
      this.#position++;
    }
    this.recording = recording;
    this.call = call;
  }

  find<T extends VulkanObject>(
    id: number | null | undefined,
    Kind: abstract new (...args: never[]) => T,
  ): T | undefined {
    return this.recording.find(id, Kind);
  }

  /** The open work, if there is any. */
  get open(): WorkBuilder | undefined {
    return this.#builder;
  }

  /** The current command is work, or part of it. `call` takes its place in a set-up. */
  beginWorkItem(call: Call = this.call): WorkBuilder {
    if (!this.#builder) {
      this.#builder = new WorkBuilder(this.state.tracker, this.queue.device, this.queue);
      this.#start = this.#position;
    }
    this.include(call);
    return this.#builder;
  }

  /** The current command belongs to the open work, and is nothing on its own. */
  include(call: Call = this.call): void {
    if (!this.#builder) return;
    this.#builder.work.commands.push(call);
    this.#needHandles(call, this.recording);
  }

  /** The current command sets state, and hides any earlier one with the same key. */
  sets(key: string, points: number): void {
    this.bound.set(key, { call: this.call, recording: this.recording, position: this.#position, points });
    this.include();
  }

  /** Something that shaders can reach has been bound. */
  rebinds(): void {
    this.counted = 0;
  }

  /** The open work draws or dispatches, so it needs the state that was set before it began. */
  inherit(point: number): void {
    if (this.#inheritedPoints & point) return;
    this.#inheritedPoints |= point;
    for (const { call, recording, position } of this.bound.settingsBefore(this.#start, point)) {
      this.#inherited.set(position, call);
      this.#needHandles(call, recording);
    }
  }

  openScope(): void {
    this.#scopes++;
  }

  closeScope(): void {
    this.#scopes = Math.max(0, this.#scopes - 1);
  }

  /** The effects of the current command are unknown. */
  pin(): void {
    this.#unknown = this.call;
  }

  #needHandles(call: Call, recording: Recording): void {
    forEachInput(call, (id, type) => {
      if (type === 'VkCommandBuffer') return;
      const object =
        recording.find(id, VulkanObject) ?? new InexactStep(this.state.tracker, `${type} ${id}`, DESTROYED);
      if (object instanceof DescriptorSet) this.#builder?.bindSet(object);
      else this.#builder?.need(object);
    });
  }

  #finish(): void {
    const builder = this.#builder;
    if (!builder) return;
    for (const [, call] of [...this.#inherited].sort(([a], [b]) => a - b)) builder.work.state.push(call);
    const work = builder.finish();
    if (this.#unknown) this.state.tracker.keepUnknown(this.#unknown, work);
    this.#builder = this.#unknown = undefined;
    this.#inherited = new Map();
    this.seen = new Set();
    this.#inheritedPoints = this.counted = 0;
  }
}

import type { Data } from '@pvrcbn/format';
import { GL, gles } from '@pvrcbn/native-capture/gles';
import type { Interval } from '../../core/interval-map.js';
import { rangesOfRuns } from '../../core/packed-runs.js';
import { ByteContents } from '../byte-contents.js';
import type { Cut } from '../cut.js';
import { type Clock, MadeStep, type Step } from '../step.js';
import { TrackedObject } from '../tracked-object.js';
import { type Action, type Effects, each } from './action.js';
import type { Cells } from './cells.js';
import { boundFeedback, boundVertexArray } from './containers.js';
import { type Bound, GlObject } from './gl-object.js';

/** One allocation of a buffer. Host writes fold into their final bytes, which a set-up writes just before each reader. */
export class Store extends TrackedObject {
  readonly contents: ByteContents;
  /** The call that mapped it, while it is mapped. */
  mapped: Step | undefined;
  #whole: Step[] | undefined;
  #frozen: Step[] | undefined;

  constructor(
    clock: Clock,
    id: number,
    readonly size: number,
  ) {
    super(clock, 'gles', 'GLBuffer', id);
    this.contents = new ByteContents(clock, this, (_, offset, data) => [
      gles.create('carbonGlWriteBuffer', { buffer: id, offset, data }),
    ]);
    this.contents.size = size;
  }

  get frozen(): boolean {
    return this.#frozen !== undefined;
  }

  read(begin = 0, end = this.size): Step[] {
    if (begin >= Math.min(end, this.size)) return [];
    if (this.#frozen) return [...this.#frozen, ...this.contents.deviceWritten(begin, end).map(({ value }) => value)];
    if (begin > 0 || end < this.size) return this.contents.read(begin, Math.min(end, this.size));
    this.#whole ??= this.contents.read(0, this.size);
    return this.#whole;
  }

  hostWrite(runs: readonly Interval[], data: Data): Promise<void> | undefined {
    this.#whole = undefined;
    return data.size ? this.contents.hostWrite(runs, data) : undefined;
  }

  deviceWrite(action: Action, intervals: readonly Interval[]): void {
    this.#whole = undefined;
    const written = action.written(this, !this.#frozen);
    for (const { begin, end } of intervals) {
      if (begin < Math.min(end, this.size)) this.contents.deviceWrite(begin, Math.min(end, this.size), written);
    }
  }

  /** A deleted buffer may stay attached, but has no name to write to, so its bytes must be written before it goes. */
  freeze(): void {
    this.#frozen = this.read();
  }
}

export class BufferObject extends GlObject {
  store: Store | undefined;

  override describe(): Record<string, unknown> {
    return { ...super.describe(), size: this.store?.size ?? 0, mapped: this.store?.mapped?.call ?? null };
  }

  override restoreSettings(cut: Cut): void {
    for (const step of this.everything()) cut.restore(this, step);
  }

  override everything(): Step[] {
    return this.store ? [this.store, ...(this.store.mapped ? [this.store.mapped] : [])] : [];
  }
}

/** Reads the range that is bound. With `writes`, the call may also change any of it. */
export function useRange(action: Action, bound: Bound | undefined, writes = false): void {
  const store = bound?.object instanceof BufferObject ? bound.object.store : undefined;
  if (!bound || !store) return;
  const begin = bound.offset ?? 0;
  const end = bound.size === undefined ? store.size : begin + bound.size;
  action.need(store);
  action.needEach(store.read(begin, end));
  if (writes) action.afterReading(() => store.deviceWrite(action, [{ begin, end }]));
}

const ownerOf = (action: Action, target: number): Cells<Bound> =>
  (target === GL.GL_ELEMENT_ARRAY_BUFFER ? boundVertexArray(action) : action.context).state;

export const boundBuffer = (action: Action, target: number): Bound | undefined =>
  action.read(ownerOf(action, target), target);

export function boundStore(action: Action, target: number): Store | undefined {
  const buffer = boundBuffer(action, target)?.object;
  const store = buffer instanceof BufferObject ? buffer.store : undefined;
  action.need(store);
  return store;
}

function storeOf(action: Action, id: number): Store | undefined {
  const store = action.object(id, BufferObject)?.store;
  action.need(store);
  action.need(store?.mapped);
  return store;
}

function allocate(action: Action, target: number, size: bigint, data: Data | null): Promise<void> | undefined {
  const call = action.call.at();
  const buffer = boundBuffer(action, target)?.object;
  if (!(buffer instanceof BufferObject)) return;
  // A deleted buffer has no name to write to, so its call keeps its data.
  if (data && buffer.alive) action.become(new MadeStep(action.tracker, () => [call.with({ data: undefined })]));
  buffer.store = new Store(action.tracker, buffer.id, Number(size)).need(action.step);
  if (!buffer.alive) return void buffer.store.freeze();
  return data ? buffer.store.hostWrite([{ begin: 0, end: data.size }], data) : undefined;
}

function bindIndexed(action: Action, target: number, index: number, id: number, range: Bound): void {
  const object = action.binding(id, BufferObject, 'GLBuffer');
  const owner = target === GL.GL_TRANSFORM_FEEDBACK_BUFFER ? boundFeedback(action) : action.context;
  action.set(owner.state, `${target}/${index}`, { ...range, object });
  action.set(action.context.state, target, { object });
}

export const bufferEffects: Effects = {
  glBindBuffer: (action, { target, buffer }) =>
    action.set(ownerOf(action, target), target, { object: action.binding(buffer, BufferObject, 'GLBuffer') }),
  glBindBufferBase: (action, { target, index, buffer }) => bindIndexed(action, target, index, buffer, {}),
  glBindBufferRange: (action, { target, index, buffer, offset, size }) =>
    bindIndexed(action, target, index, buffer, { offset: Number(offset), size: Number(size) }),
  ...each(['glBufferData', 'glBufferStorageEXT'], (action, { target, size, data }) =>
    allocate(action, target, size, data),
  ),
  glBufferStorageMemEXT(action, { target, size, memory }) {
    action.object(memory, GlObject);
    return allocate(action, target, size, null);
  },
  glBufferSubData(action, { target, offset, data }) {
    const store = boundStore(action, target);
    if (!data || !store) return;
    const runs = rangesOfRuns(Number(offset), null, data.size);
    // Only the call itself can repeat a write to a deleted buffer.
    return store.frozen ? store.deviceWrite(action, runs) : store.hostWrite(runs, data);
  },
  glCopyBufferSubData(action, { readTarget, writeTarget, readOffset, writeOffset, size }) {
    action.readAll(action.context.barriers);
    useRange(action, { ...boundBuffer(action, readTarget), offset: Number(readOffset), size: Number(size) });
    boundStore(action, writeTarget)?.deviceWrite(action, rangesOfRuns(Number(writeOffset), null, Number(size)));
  },
  ...each(['glMapBufferRange', 'glMapBufferOES'], (action, { target }) => {
    action.readAll(action.context.barriers);
    const store = boundStore(action, target);
    if (store) store.mapped = action.step;
  }),
  glFlushMappedBufferRange: (action, { target }) => action.need(boundStore(action, target)?.mapped),
  glUnmapBuffer(action, { target }) {
    const store = boundStore(action, target);
    action.need(store?.mapped);
    if (store) store.mapped = undefined;
  },
  carbonGlWriteBuffer: (action, { buffer, offset, runs, data }) =>
    data && storeOf(action, buffer)?.hostWrite(rangesOfRuns(Number(offset), runs, data.size), data),
  ...each(['carbonGlReadBuffer', 'carbonGlFetchBuffer'], (action, { buffer, offset, size }) =>
    action.needEach(storeOf(action, buffer)?.read(Number(offset), Number(offset + size)) ?? []),
  ),
};

import type { Call } from '@pvrcbn/format';
import { forEachOutput } from '../core/handles.js';
import type { LiveObject } from './trace-state.js';

/** Bounds the memory spent on saying which call destroyed an object. */
const REMEMBERED = 2 ** 16;

/** The objects of all APIs that are alive, by id. */
export class LiveObjects {
  readonly #live = new Map<number, LiveObject>();
  readonly #destroyers = new Map<number, string>();
  readonly #listeners: ((id: number) => void)[] = [];

  get(id: number): LiveObject | undefined {
    return this.#live.get(id);
  }

  values(): Iterable<LiveObject> {
    return this.#live.values();
  }

  isLive(id: number): boolean {
    return this.#live.has(id);
  }

  wasDestroyed(id: number): boolean {
    return this.#destroyers.has(id);
  }

  onDestroy(listener: (id: number) => void): void {
    this.#listeners.push(listener);
  }

  /** @param createdBy Is kept, so it must own its bytes. */
  create(id: number, type: string, createdBy: Call): void {
    if (this.#live.get(id)?.type === type) return;
    this.#live.set(id, Object.freeze({ id, type, name: undefined, createdBy }));
    this.#destroyers.delete(id);
  }

  /** Creates the objects that a call returns, and gives their ids. */
  createOutputs(call: Call): number[] {
    const ids: number[] = [];
    let kept: Call | undefined;
    forEachOutput(call, (id, type) => {
      kept ??= call.at();
      this.create(id, type, kept);
      ids.push(id);
    });
    return ids;
  }

  rename(id: number, name: string | null | undefined): void {
    const object = this.#live.get(id);
    if (object) this.#live.set(id, Object.freeze({ ...object, name: name ?? undefined }));
  }

  destroy(id: number, { number, name }: Call): void {
    if (!this.#live.delete(id)) return;
    for (const listener of this.#listeners) listener(id);
    this.#destroyers.set(id, number === null ? `an added ${name}` : `call ${number} (${name})`);
    if (this.#destroyers.size < 2 * REMEMBERED) return;
    for (const oldest of this.#destroyers.keys()) {
      if (this.#destroyers.size > REMEMBERED) this.#destroyers.delete(oldest);
    }
  }

  /** What became of an object that is not alive. */
  fate(id: number): string {
    const destroyer = this.#destroyers.get(id);
    if (destroyer) return `was destroyed by ${destroyer}`;
    return this.#destroyers.size < REMEMBERED ? 'has not been created' : 'does not exist';
  }
}

import type { Call } from '@pvrcbn/format';
import type { Complain } from './checker.js';

/** Bounds the memory spent on saying which call destroyed an object. */
const REMEMBERED = 2 ** 16;

/** Knows which objects are alive, and complains of the use of any other. */
export class Lifetimes {
  readonly #live = new Map<number, string>();
  readonly #destroyers = new Map<number, string>();
  readonly #reported = new Set<number>();

  constructor(private readonly complain: Complain) {}

  isLive(id: number): boolean {
    return this.#live.has(id);
  }

  wasDestroyed(id: number): boolean {
    return this.#destroyers.has(id);
  }

  create(id: number, type: string): void {
    this.#live.set(id, type);
    this.#destroyers.delete(id);
  }

  destroy(id: number, { number, name }: Call): void {
    if (!this.#live.delete(id)) return;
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

  /** @param type Null where any type will do. */
  use(id: number, type: string | null, call: Call): void {
    const found = this.#live.get(id);
    if ((found && (found === type || !type)) || this.#reported.has(id)) return;
    this.#reported.add(id);
    this.complain(
      'handle',
      call,
      found ? `object ${id} is a ${found}, not a ${type}` : `${type ?? 'object'} ${id} ${this.fate(id)}`,
    );
  }
}

import type { Call } from '@pvrcbn/format';
import type { LiveObjects } from '../model/live-objects.js';
import type { Complain } from './checker.js';

/** Complains of the use of an object that is not alive, once for each object. */
export class HandleChecker {
  readonly #reported = new Set<number>();

  constructor(
    private readonly objects: LiveObjects,
    private readonly complain: Complain,
  ) {}

  /** @param type Null where any type will do. */
  use(id: number, type: string | null, call: Call): void {
    const found = this.objects.get(id)?.type;
    if ((found && (found === type || !type)) || this.#reported.has(id)) return;
    this.#reported.add(id);
    this.complain(
      'handle',
      call,
      found ? `object ${id} is a ${found}, not a ${type}` : `${type ?? 'object'} ${id} ${this.objects.fate(id)}`,
    );
  }
}

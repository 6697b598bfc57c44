import type { Cut } from '../cut.js';
import type { Clock, Step } from '../step.js';
import { Cells } from './cells.js';
import { GlObject } from './gl-object.js';
import type { Surface } from './surfaces.js';

/** Contexts that share objects, which die with the last of them. */
export class ShareGroup {
  readonly contexts = new Set<Context>();
  readonly objects = new Set<GlObject>();
}

/** Its `state` is its bindings. */
export class Context extends GlObject {
  display = 0;
  /** False for a context of another API. */
  recorded = true;
  override group = new ShareGroup();
  /** What every draw reads: blending, masks, the viewport and so on. A value is kept where the tracker needs it. */
  readonly fixed = new Cells<readonly number[]>();
  /** The groups of `fixed` that have been set for one draw buffer, face or viewport alone. */
  readonly indexed = new Set<string>();
  readonly pixelStore = new Cells<number>();
  /** The last barrier of each kind. */
  readonly barriers = new Cells();
  /** The first bindings to a thread and to a surface, which set the initial viewport and draw buffer. */
  readonly firstUses: Step[] = [];
  hadSurface = false;
  /** Its calls before this point in the order of steps have been sent to the device. */
  flushedAt = 0;
  readonly #defaults = new Map<string, GlObject>();

  /** The object that stands behind the name 0 at a binding point. */
  defaultObject<T extends GlObject>(key: string, make: () => T): T {
    if (!this.#defaults.has(key)) this.#defaults.set(key, make());
    return this.#defaults.get(key) as T;
  }

  existingDefault(key: string): GlObject | undefined {
    return this.#defaults.get(key);
  }

  override describe(): Record<string, unknown> {
    return { bindings: this.state.calls(), state: [...this.fixed.calls(), ...this.pixelStore.calls()] };
  }

  /** A binding alone is no reason to keep an object, so it is restored only with one that is kept. */
  override restoreSettings(cut: Cut): void {
    for (const step of [...this.fixed.steps(), ...this.pixelStore.steps()]) cut.restore(this, step);
    for (const { state } of [this, this.existingDefault('GLVertexArray') ?? []].flat()) {
      for (const [, { step, value }] of state.entries()) if (step.call) cut.restore(value?.object ?? this, step);
    }
  }

  override everything(): Step[] {
    const tables = [this.state, this.fixed, this.pixelStore, this.barriers];
    return [
      ...tables.flatMap((cells) => cells.steps()),
      ...[...this.#defaults.values()].flatMap((each) => each.everything()),
    ];
  }
}

/** What is current on a thread. */
export interface Current {
  readonly step: Step;
  readonly context: Context;
  readonly draw?: Surface;
  readonly read?: Surface;
}

export type ObjectClass<T extends GlObject = GlObject> = new (clock: Clock, type: string, id: number) => T;

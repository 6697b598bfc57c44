import type { Cut } from '../cut.js';
import type { Step } from '../step.js';
import type { Action } from './action.js';
import { Cells } from './cells.js';
import { GlObject } from './gl-object.js';
import type { Level, Shape } from './level.js';

/** A texture, a renderbuffer, an EGL image or a surface. */
export class Image extends GlObject {
  target = 0;
  /** Its levels cannot be replaced or added to. */
  immutable = false;
  readonly levels = new Map<number, Level>();
  /** For a cube map whose faces were defined one by one: the shapes of each level's faces. */
  readonly faces = new Map<number, Shape[]>();
  /** The calls that gave it storage. Completeness depends on all of them. */
  readonly storage = new Cells();

  /** Needs all of it but its contents. */
  prepare(action: Action): void {
    action.readAll(this.storage);
    action.readAll(this.state);
  }

  /** Gives it new storage in place of all that it had. */
  replaceStorage(step: Step, levels: Iterable<readonly [number, Level]>): void {
    for (const [key] of this.storage.entries()) this.storage.delete(key);
    this.storage.set('all', step);
    this.levels.clear();
    this.faces.clear();
    for (const [index, level] of levels) this.levels.set(index, level);
  }

  override describe(): Record<string, unknown> {
    return { ...super.describe(), levels: new Map([...this.levels].map(([index, { shape }]) => [index, shape])) };
  }

  override restoreSettings(cut: Cut): void {
    super.restoreSettings(cut);
    for (const step of this.storage.steps()) cut.restore(this, step);
  }

  override everything(): Step[] {
    return [
      ...super.everything(),
      ...this.storage.steps(),
      ...[...this.levels.values()].flatMap((level) => level.written()),
    ];
  }
}

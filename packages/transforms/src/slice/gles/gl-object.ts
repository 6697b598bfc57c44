import type { Cut } from '../cut.js';
import type { Clock, Step } from '../step.js';
import { TrackedObject } from '../tracked-object.js';
import { Cells } from './cells.js';
import type { ShareGroup } from './context.js';

/** What a binding point or an attachment holds. */
export interface Bound {
  readonly object?: GlObject;
  /** Of a buffer. With no size, all of it. */
  readonly offset?: number;
  readonly size?: number;
  /** Of a texture. With no count of layers, all of them. */
  readonly level?: number;
  readonly layer?: number;
  readonly layers?: number;
  readonly readOnly?: boolean;
  /** For state that is one number. */
  readonly number?: number;
}

/** An object of OpenGL ES or EGL. The default texture, vertex array and so on are objects with the id 0. */
export class GlObject extends TrackedObject {
  /** Its parameters, and what is attached to it. */
  readonly state = new Cells<Bound>();
  /** The call that made its name. */
  creation: Step | undefined;
  /** Undefined for an object of EGL, and for a default one. */
  group: ShareGroup | undefined;
  /** A generated name becomes an object when it is first bound. */
  everBound = false;

  constructor(clock: Clock, type: string, id: number) {
    super(clock, 'gles', type, id);
  }

  override describe(): Record<string, unknown> {
    return { ...super.describe(), state: this.state.calls() };
  }

  /**
   * Makes a cut that keeps the object restore all of it but its contents, though the kept frames may not read it, so
   * that an edit or an inspection of a trim finds what the original had.
   */
  restoreSettings(cut: Cut): void {
    for (const step of this.state.steps()) cut.restore(this, step);
  }

  /** All that a set-up needs if it is to restore the object whole. */
  everything(): Step[] {
    return this.state.steps();
  }
}

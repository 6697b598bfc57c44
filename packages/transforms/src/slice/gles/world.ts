import type { StateTracker } from '../state-tracker.js';
import type { Step } from '../step.js';
import type { Context, Current } from './context.js';
import { GlObject } from './gl-object.js';

/** The state of OpenGL ES and EGL in one tracker. */
export class World {
  /** By recorded thread. */
  readonly threads = new Map<number, Current>();
  /** Deleted objects whose ids stay valid while something uses them: shaders, programs, surfaces and images. */
  readonly #lingering = new Map<number, WeakRef<GlObject>>();

  constructor(readonly tracker: StateTracker) {}

  find(id: number): GlObject | undefined {
    const object = this.tracker.objects.get(id);
    return object instanceof GlObject ? object : this.#lingering.get(id)?.deref();
  }

  *liveObjects(): Iterable<GlObject> {
    for (const object of this.tracker.objects.values()) if (object instanceof GlObject) yield object;
  }

  destroyLingering(object: GlObject, end?: Step): void {
    if (!object.alive) return;
    this.#lingering.set(object.id, new WeakRef(object));
    this.tracker.destroy(object, end);
  }

  /** A destroyed context lasts while it is current. The last of a group takes the group's objects with it. */
  release(context: Context): void {
    if (context.alive || [...this.threads.values()].some((current) => current.context === context)) return;
    const { contexts, objects } = context.group;
    contexts.delete(context);
    if (contexts.size) return;
    for (const object of objects) if (object.alive) this.tracker.destroy(object);
    objects.clear();
  }
}

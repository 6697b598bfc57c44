import type { Call, CommandSignature } from '@pvrcbn/format';
import { gles } from '@pvrcbn/native-capture/gles';
import { internalFacts } from '@pvrcbn/native-capture/internal/gles-facts';
import { forEachOutput } from '../../core/handles.js';
import type { ApiEffects, ApiState, Execute } from '../api-effects.js';
import type { Cut } from '../cut.js';
import type { StateTracker } from '../state-tracker.js';
import type { TrackedObject } from '../tracked-object.js';
import { Action, type Effect, type Effects } from './action.js';
import { bake } from './bake/bake.js';
import { BufferObject, bufferEffects } from './buffers.js';
import type { Current } from './context.js';
import { drawEffects } from './draws.js';
import { eglEffects, needNamed } from './egl.js';
import { fixedStateEffects } from './fixed-state.js';
import { framebufferEffects } from './framebuffers.js';
import { GlObject } from './gl-object.js';
import { creatingOnly, forEachImplied, lifetimeEffects, withoutMissing } from './lifetimes.js';
import { pixelEffects } from './pixel-operations.js';
import { programEffects, setUniform } from './programs.js';
import { queryEffects } from './queries.js';
import { textureStorageEffects } from './texture-storage.js';
import { textureEffects } from './textures.js';
import { feedbackEffects } from './transform-feedback.js';
import { vertexArrayEffects } from './vertex-arrays.js';
import { World } from './world.js';

const EFFECTS: Effects = {
  ...bufferEffects,
  ...drawEffects,
  ...eglEffects,
  ...feedbackEffects,
  ...fixedStateEffects,
  ...framebufferEffects,
  ...lifetimeEffects,
  ...pixelEffects,
  ...programEffects,
  ...queryEffects,
  ...textureEffects,
  ...textureStorageEffects,
  ...vertexArrayEffects,
};

const PASSIVE = new Set(internalFacts.passive);
/** These hand out the displays, configs and syncs that other calls name, though a replay has no use for them. */
const HANDS_OUT = /^egl(Get(Platform)?Display(EXT)?|GetConfigs|ChooseConfig|CreateSync(KHR)?)$/;

const FLUSHES = /^(glFlush|glFinish|egl(SwapBuffers.*|MakeCurrent|ReleaseThread|WaitClient|WaitGL))$/;

function handOut(action: Action): void {
  action.step.needs = [];
  needNamed(action);
  forEachOutput(action.call, (id, type) => action.object(id, GlObject) ?? action.create(id, GlObject, type));
}

/** A command's effect, null if it has none, or undefined if that is unknown. */
export function effectOf(command: string): Effect | null | undefined {
  const name = gles.canonical(command);
  if (Object.hasOwn(EFFECTS, name)) return EFFECTS[name as keyof Effects] as Effect;
  if (/^gl(Program)?Uniform(Matrix)?\d/.test(name)) return setUniform;
  if (HANDS_OUT.test(name)) return handOut;
  return PASSIVE.has(name) ? null : undefined;
}

class GlesState implements ApiState {
  readonly #world: World;
  readonly #effects = new Map<CommandSignature, Effect | null | undefined>();
  readonly #flushing = new Set<CommandSignature>();

  constructor(private readonly tracker: StateTracker) {
    this.#world = new World(tracker);
  }

  apply(call: Call): void | Promise<void> {
    const { tracker } = this;
    if (!this.#effects.has(call.signature)) {
      this.#effects.set(call.signature, effectOf(call.name));
      if (FLUSHES.test(call.name)) this.#flushing.add(call.signature);
    }
    const effect = this.#effects.get(call.signature);
    const current = this.#world.threads.get(call.thread);
    if (effect === undefined) return tracker.keepUnknown(call);
    const isGl = call.name.startsWith('gl');
    if (!effect || (isGl ? call.args.error || !current : call.result === 0)) {
      // It changes nothing, but a replay still looks for its context, and a reader for its objects.
      if (isGl) tracker.use(current?.step);
      return tracker.useHandles(call);
    }
    if (tracker.live && current && this.#flushing.has(call.signature)) current.context.flushedAt = tracker.tick();
    const action = new Action(this.#world, call, current as Current);
    const pending = effect(action, call.args as never, call.result as never);
    action.finish();
    return pending instanceof Promise ? pending : undefined;
  }

  async cut(cut: Cut, execute?: Execute): Promise<void> {
    const world = this.#world;
    for (const object of world.liveObjects()) if (object instanceof BufferObject) object.store?.contents.cut(cut);
    for (const object of world.liveObjects()) object.restoreSettings(cut);
    if (execute) await bake(world, cut, execute);
    if (!cut.keepsAll) return;
    const currents = [...world.threads.values()];
    for (const { step } of currents) cut.keep(step);
    // With what is deleted but still in use.
    const objects = new Set([...world.liveObjects(), ...currents.map(({ context }) => context)]);
    for (const object of objects) {
      for (const step of object.everything()) cut.keep(step);
      for (const [, { value }] of object.state.entries()) if (value?.object) objects.add(value.object);
    }
  }

  bound(thread: number): Record<string, unknown> {
    const current = this.#world.threads.get(thread);
    if (!current) return {};
    const defaultArray = current.context.existingDefault('GLVertexArray')?.state.calls() ?? [];
    return { current: current.step.call, ...current.context.describe(), defaultArray };
  }

  /** Everything else goes with its context. */
  teardown(objects: readonly TrackedObject[]): Call[] {
    const done = { result: 1 };
    const displayOf = (object: TrackedObject): number => ('display' in object ? Number(object.display) : 0);
    return [
      ...[...this.#world.threads].flatMap(([thread, { context }]) => [
        gles.create('glFinish', {}, { thread }),
        gles.create('eglMakeCurrent', { dpy: context.display }, { ...done, thread }),
      ]),
      ...objects.flatMap((object) => {
        const dpy = displayOf(object);
        if (object.type === 'EGLContext') return gles.create('eglDestroyContext', { dpy, ctx: object.id }, done);
        if (object.type === 'EGLSurface') return gles.create('eglDestroySurface', { dpy, surface: object.id }, done);
        return object.type === 'EGLImage' ? gles.create('eglDestroyImage', { dpy, image: object.id }, done) : [];
      }),
    ];
  }
}

export const effects: ApiEffects = {
  createState: (tracker) => new GlesState(tracker),
  withoutMissing,
  creatingOnly,
  forEachImplied,
};

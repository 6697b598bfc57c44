import { type Commands, GL } from '@pvrcbn/native-capture/gles';
import type { Cut } from '../../cut.js';
import type { Setup } from '../../setup.js';
import { MadeStep, type Step } from '../../step.js';
import type { Context, ShareGroup } from '../context.js';
import type { Surface } from '../surfaces.js';
import type { World } from '../world.js';
import { AddedCalls } from './added-calls.js';

const UNIFORMS = [
  { name: 'values', type: GL.GL_UNSIGNED_INT_SAMPLER_2D, locations: [0], units: [0] },
  { name: 'bit', type: GL.GL_UNSIGNED_INT, locations: [1] },
];
export const BIT_LOCATION = 1;

/** A context that a set-up makes for its uploads, so that no state of the program's bears on them or is changed. */
export class StagingContext {
  #open: Step | undefined;
  readonly #made = new WeakMap<Setup, { id: number; programs: Map<string, number> }>();

  constructor(
    private readonly world: World,
    private readonly share: Context,
    private readonly thread: number,
  ) {}

  /** A step whose calls are made in this context. They must leave its capabilities as they were. */
  step(needs: readonly Step[], make: (calls: AddedCalls) => void): Step {
    this.#open ??= this.#step((calls) => {
      const args = this.share.creation?.call?.args as Commands['eglCreateContext']['args'];
      const id = calls.setup.freshId();
      this.#made.set(calls.setup, { id, programs: new Map() });
      calls.add('eglCreateContext', { ...args, share_context: this.share.id }, id);
      calls.add('eglMakeCurrent', { dpy: args.dpy, ctx: id }, 1);
      calls.add('glDisable', { cap: GL.GL_DITHER });
    }).need(this.share);
    const step = this.#step(make);
    step.needs = [this.#open, ...needs];
    return step;
  }

  /**
   * Like `step`, with a surface to draw to. It may be current on one of the program's threads, so that thread is lent.
   * Undefined if this context does not suit the surface, or what the thread has could not be made current again.
   */
  onSurface(surface: Surface): StagingContext['step'] | undefined {
    const user = this.world.find(Number(surface.lastUse?.call?.args.ctx));
    const [thread, current] = [...this.world.threads].find(([, { context }]) => context === user) ?? [this.thread];
    const [mine, theirs] = [this.share, user].map((context) => context?.creation?.call?.args.config);
    if (!user?.alive || mine !== theirs || [current?.draw, current?.read].some((each) => each?.alive === false)) return;
    const [dpy, target] = [this.share.display, { draw: surface.id, read: surface.id }];
    return (needs, make) =>
      this.step([...needs, ...(current ? [current.step] : [])], (calls) => {
        const [ctx, lent] = [this.#made.get(calls.setup)?.id, new AddedCalls(calls.setup, thread, calls.list)];
        calls.add('eglMakeCurrent', { dpy }, 1);
        lent.add('eglMakeCurrent', { dpy, ctx, ...target }, 1);
        make(lent);
        // A replay reaches a surface through the context that had it last.
        lent.add('eglMakeCurrent', { dpy, ctx: user.id, ...target }, 1);
        if (current)
          lent.add('eglMakeCurrent', { dpy, ctx: user.id, draw: current.draw?.id, read: current.read?.id }, 1);
        calls.add('eglMakeCurrent', { dpy, ctx }, 1);
      });
  }

  /** Draws then cover the viewport with this shader, which may have the uniforms `values` and `bit`. */
  useProgram(calls: AddedCalls, fragmentShader: string): void {
    const programs = this.#made.get(calls.setup)?.programs;
    const uniforms = UNIFORMS.filter(({ name }) => fragmentShader.includes(` ${name};`));
    const program = programs?.get(fragmentShader) ?? calls.link(fragmentShader, { uniforms });
    programs?.set(fragmentShader, program);
    calls.add('glUseProgram', { program });
  }

  finish(cut: Cut): void {
    if (!this.#open) return;
    const close = this.#step((calls) => {
      const [made, dpy] = [this.#made.get(calls.setup), this.share.display];
      for (const program of made?.programs.values() ?? []) calls.add('glDeleteProgram', { program });
      calls.add('glFinish', {});
      calls.add('eglMakeCurrent', { dpy }, 1);
      calls.add('eglDestroyContext', { dpy, ctx: made?.id }, 1);
    });
    cut.restore(this.#open, close);
  }

  #step(make: (calls: AddedCalls) => void): Step {
    return new MadeStep(this.world.tracker, (setup) => {
      const calls = new AddedCalls(setup, this.thread);
      make(calls);
      return calls.list;
    });
  }
}

/** One for each share group, each on a thread that has no context at the cut. */
export class StagingContexts {
  readonly #byGroup = new Map<ShareGroup, StagingContext>();

  constructor(
    private readonly world: World,
    private readonly cut: Cut,
  ) {}

  /** Undefined if all the group's contexts have been destroyed, and last only because they are current. */
  of(group: ShareGroup): StagingContext | undefined {
    const share = [...group.contexts].find(({ alive }) => alive);
    if (share && !this.#byGroup.has(group)) {
      const thread = Math.max(0, ...this.world.threads.keys()) + 1 + this.#byGroup.size;
      this.#byGroup.set(group, new StagingContext(this.world, share, thread));
    }
    return this.#byGroup.get(group);
  }

  /** Call this after the last upload has been made. */
  finish(): void {
    for (const staging of this.#byGroup.values()) staging.finish(this.cut);
  }
}

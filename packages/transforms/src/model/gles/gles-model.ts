import type { Call } from '@pvrcbn/format';
import type { GlesCall } from '@pvrcbn/native-capture/gles';
import { type ApiModel, addressOf, type ExecutedCall } from '../api-model.js';
import { LiveObjects } from '../live-objects.js';
import { succeeded } from './calls.js';
import { type Context, Contexts } from './contexts.js';
import { Framebuffers } from './framebuffers.js';
import { followLifetimes } from './lifetimes.js';
import { Programs } from './programs.js';
import { workOf } from './work.js';

/** The state of EGL and OpenGL ES. */
export class GlesModel implements ApiModel {
  readonly contexts = new Contexts();
  readonly framebuffers = new Framebuffers();
  readonly programs = new Programs();
  /** From each buffer texture to its buffer. */
  readonly textureBuffers = new Map<number, number>();

  constructor(readonly objects = new LiveObjects()) {
    objects.onDestroy((id) => {
      this.framebuffers.forget(id);
      this.programs.forget(id);
      this.textureBuffers.delete(id);
    });
  }

  /** Returns the call under its core name with its context, unless it failed or has none. */
  observe(given: Call): { call: GlesCall; context: Context } | undefined {
    const call = succeeded(given);
    if (!call) return undefined;
    const context = this.contexts.observe(call, given.thread);
    if (context) {
      this.framebuffers.run(call, context);
      this.programs.run(call, context);
      if (call.name === 'glTexBuffer' || call.name === 'glTexBufferRange')
        this.textureBuffers.set(context.texture(call.args.target), call.args.buffer);
    }
    followLifetimes(this, given, call);
    return context && { call, context };
  }

  execute(given: Call): ExecutedCall[] {
    const context = this.contexts.of(given);
    const work = () => {
      const call = succeeded(given);
      return call && context && workOf(this, call, context);
    };
    return [{ call: given, address: addressOf(given), labels: context?.labels ?? [], work }];
  }
}

import type { Call } from '@pvrcbn/format';
import { forEachInput } from '../core/handles.js';
import { isDraw, succeeded } from '../model/gles/calls.js';
import type { GlesModel } from '../model/gles/gles-model.js';
import { createsByBinding } from '../model/gles/lifetimes.js';
import type { Checker, Complain } from './checker.js';
import type { HandleChecker } from './handle-checker.js';

/** The player has its own display and configurations, so a trim keeps no call that lists them. */
const UNMADE = /^EGL(Display|Config)$/;

export class GlesChecker implements Checker {
  constructor(
    private readonly model: GlesModel,
    private readonly handles: HandleChecker,
    private readonly complain: Complain,
  ) {}

  check(given: Call): void {
    const { objects, contexts } = this.model;
    const call = succeeded(given);
    if (!call) return;
    forEachInput(given, (id, type) => {
      // Another context, or a vertex array, keeps a deleted object's contents.
      const excused = objects.wasDestroyed(id)
        ? call.name.startsWith('carbon')
        : createsByBinding(call.name) && !objects.isLive(id);
      if (!excused && !UNMADE.test(type)) this.handles.use(id, type, given);
    });
    this.model.observe(given);
    if ((isDraw(call.name) || call.name === 'glClear') && !contexts.of(given)) {
      this.complain('state', given, `thread ${given.thread} has no current context`);
    }
  }
}

import type { Call } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/gles-facts';
import { forEachInput, forEachOutput } from '../../state/handles.js';
import { isDraw, succeeded } from '../gles/calls.js';
import { Contexts } from '../gles/contexts.js';
import type { Checker, Complain } from './checker.js';
import type { Lifetimes } from './lifetimes.js';

/** The player has its own display and configurations, so a trim keeps no call that lists them. */
const UNMADE = /^EGL(Display|Config)$/;
/** These make an object of a name that was never generated. */
const BINDS = /^gl(Bind(Buffer|Texture|Framebuffer|Renderbuffer|VertexBuffer)|BeginQuery|QueryCounter)/;

export class GlesChecker implements Checker {
  readonly #contexts = new Contexts();
  /** Programs in a pipeline, which outlive their deletion. */
  readonly #staged = new Set<number>();

  constructor(
    private readonly lifetimes: Lifetimes,
    private readonly complain: Complain,
  ) {}

  check(given: Call): void {
    const { lifetimes } = this;
    const call = succeeded(given);
    if (!call) return;
    this.#contexts.observe(given);
    forEachInput(given, (id, type) => {
      const destroyed = lifetimes.wasDestroyed(id);
      if (BINDS.test(call.name) && !destroyed && !lifetimes.isLive(id)) lifetimes.create(id, type);
      // Another context, or a vertex array, keeps a deleted object's contents.
      if (!UNMADE.test(type) && !(destroyed && call.name.startsWith('carbon'))) lifetimes.use(id, type, given);
    });
    forEachOutput(given, (id, type) => {
      if (!call.name.startsWith('glGet')) lifetimes.create(id, type);
    });
    const parameter = internalFacts.destroyed[call.name];
    for (const id of parameter ? [given.args[parameter] as number | number[]].flat() : []) lifetimes.destroy(id, given);
    if (call.name === 'glUseProgramStages') this.#staged.add(call.args.program);
    if (call.name === 'glDeleteProgram') {
      const { program } = call.args;
      const inUse =
        this.#staged.has(program) || [...this.#contexts.all.values()].some((context) => context.program === program);
      if (!inUse) lifetimes.destroy(program, given);
    }
    if ((isDraw(call.name) || call.name === 'glClear') && !this.#contexts.of(given)) {
      this.complain('state', given, `thread ${given.thread} has no current context`);
    }
  }
}

import type { Call } from '@pvrcbn/format';
import { GL, gles } from '@pvrcbn/native-capture/gles';
import { callsBeside } from '../calls-beside.js';
import type { End, Ending, EndRequest, Shot } from '../ending.js';
import { type Context, Contexts } from './contexts.js';
import { GlesImages } from './images.js';
import { Samplers } from './samplers.js';

const SCOPE = /^gl(Begin|End|Push|Pop)(Query|TransformFeedback|ConditionalRender|DebugGroup|GroupMarker)/;

export class GlesEnding implements Ending {
  readonly #contexts = new Contexts();
  readonly #images = new GlesImages();
  readonly #samplers = new Samplers();
  readonly #open = new Map<Context, { key: string; begin: Call }[]>();

  observe(given: Call): void {
    const found = this.#contexts.observe(given);
    if (!found) return;
    const { call, context } = found;
    this.#images.run(call, context);
    this.#samplers.run(call, context);
    const [, edge, kind] = SCOPE.exec(call.name) ?? [];
    if (!edge) return;
    const key = `${kind} ${given.args.target}`;
    const open = this.#open.get(context) ?? [];
    const begun = open.findLastIndex((each) => each.key === key);
    if (edge === 'Begin' || edge === 'Push') open.push({ key, begin: given.at() });
    else if (begun >= 0) open.splice(begun, 1);
    this.#open.set(context, open);
  }

  end({ last, everything }: EndRequest): End {
    const context = this.#contexts.of(last);
    if (!context) return { tail: [], shots: [] };
    const make = callsBeside(gles, last);
    const tail = (this.#open.get(context) ?? []).toReversed().map(({ begin: { name, args } }) => {
      const end = name.replace('Begin', 'End').replace('Push', 'Pop') as 'glEndQuery';
      return make(end, 'target' in args ? { target: args.target as number } : {});
    });
    const attachments = this.#images.attachments(context.drawFramebuffer, context);
    const shots = attachments.map(
      ({ role, point, object }): Shot => ({ role, object, call: make('carbonGlShowTarget', { attachment: point }) }),
    );
    const target = shots.slice(0, 1).map((shot) => ({ ...shot, role: 'target' }));
    if (!everything) return { tail, shots: target };
    if (!context.drawFramebuffer && context.surface && context.enabled.has(GL.GL_DEPTH_TEST)) {
      shots.push({
        role: 'depth',
        object: context.surface,
        call: make('carbonGlShowTarget', { attachment: GL.GL_DEPTH_ATTACHMENT }),
      });
    }
    for (const { unit, texture } of this.#samplers.sampled(context)) {
      const known = this.#images.textures.get(texture);
      if (known)
        shots.push({
          role: `texture-unit${unit}`,
          object: texture,
          call: make('carbonGlShowImage', { place: { ...known, texture } }),
        });
    }
    return { tail, shots: [...target, ...shots] };
  }
}

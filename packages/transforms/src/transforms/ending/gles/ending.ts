import type { Call } from '@pvrcbn/format';
import { GL, type GLImagePlace, gles } from '@pvrcbn/native-capture/gles';
import { callsBeside } from '../../../core/calls-beside.js';
import type { GlesMaker } from '../../../model/gles/calls.js';
import type { Context } from '../../../model/gles/contexts.js';
import { GlesModel } from '../../../model/gles/gles-model.js';
import { sampledTextures } from '../../../model/gles/work.js';
import type { End, Ending, EndRequest, Shot } from '../ending.js';

const SCOPE = /^gl(Begin|End|Push|Pop)(Query|TransformFeedback|ConditionalRender|DebugGroup|GroupMarker)/;

/** Equal for the calls that open and close one scope. Each transform feedback object has its own. */
function scopeKey({ name, args }: Call, { feedback }: Context): string {
  const kind = SCOPE.exec(name)?.[2];
  return `${kind} ${kind === 'TransformFeedback' ? feedback : args.target}`;
}

export class GlesEnding implements Ending {
  readonly #model = new GlesModel();
  readonly #open = new Map<Context, { key: string; begin: Call }[]>();

  observe(given: Call): void {
    const found = this.#model.observe(given);
    if (!found) return;
    const { call, context } = found;
    const [, edge] = SCOPE.exec(call.name) ?? [];
    if (!edge) return;
    const key = scopeKey(given, context);
    const open = this.#open.get(context) ?? [];
    const begun = open.findLastIndex((each) => each.key === key);
    if (edge === 'Begin' || edge === 'Push') open.push({ key, begin: given.at() });
    else if (begun >= 0) open.splice(begun, 1);
    this.#open.set(context, open);
  }

  end({ last, everything }: EndRequest): End {
    const context = this.#model.contexts.of(last);
    if (!context) return { tail: [], shots: [] };
    const make = callsBeside(gles, last);
    // Transform feedback that is not bound is paused, and can stay so.
    const open = (this.#open.get(context) ?? []).filter(({ key, begin }) => key === scopeKey(begin, context));
    const tail = open.toReversed().map(({ begin: { name, args } }) => {
      const end = name.replace('Begin', 'End').replace('Push', 'Pop') as 'glEndQuery';
      return make(end, 'target' in args ? { target: args.target as number } : {});
    });
    const attachments = this.#attachments(context, make);
    const images = [...context.images.values()].filter(({ texture }) => texture);
    const show = (role: string, place: Partial<GLImagePlace>): Shot => ({
      role,
      object: place.texture ?? 0,
      call: make('carbonGlShowImage', { place }),
    });
    const stored = images.map(({ unit, texture, level, layer }) =>
      show(`image-unit${unit}`, { texture, level, layer }),
    );
    const written =
      last.name.startsWith('glDispatch') && stored[images.findIndex(({ access }) => access !== GL.GL_READ_ONLY)];
    const target = [written || attachments[0]].flatMap((shot) => (shot ? { ...shot, role: 'target' } : []));
    if (!everything) return { tail, shots: target };
    const executables = this.#model.programs.executables(context, last.name.startsWith('glDispatch'));
    const sampled = sampledTextures(executables, context).filter(({ target }) => target !== GL.GL_TEXTURE_BUFFER);
    const textures = sampled.map(({ unit, texture, target }) =>
      show(`texture-unit${unit}`, {
        texture,
        target: target === GL.GL_TEXTURE_CUBE_MAP ? GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X : 0,
      }),
    );
    return { tail, shots: [...target, ...attachments, ...textures, ...stored] };
  }

  #attachments(context: Context, make: GlesMaker): Shot[] {
    const { drawFramebuffer, surface, enabled } = context;
    const attached = this.#model.framebuffers.attachments(drawFramebuffer, context);
    if (!drawFramebuffer && surface && enabled.has(GL.GL_DEPTH_TEST)) {
      attached.push({ role: 'depth', point: GL.GL_DEPTH_ATTACHMENT, object: surface });
    }
    return attached.map(({ role, point, object }) => ({
      role,
      object,
      call: make('carbonGlShowTarget', { attachment: point }),
    }));
  }
}

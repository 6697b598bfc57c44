import type { Call } from '@pvrcbn/format';
import { GL } from '@pvrcbn/native-capture/gles';
import { type GlesMaker, isDraw } from '../../../model/gles/calls.js';
import type { Context } from '../../../model/gles/contexts.js';
import type { Edit, ExperimentContext } from '../experiment.js';
import { glesConstantColour } from './constant-colour.js';
import { contextEdit } from './context-edit.js';

const ALL_CHANNELS = { red: 1, green: 1, blue: 1, alpha: 1 };

function clear(context: Context, mask: typeof ALL_CHANNELS, make: GlesMaker): Call[] {
  const scissor = context.enabled.has(GL.GL_SCISSOR_TEST) ? [{ cap: GL.GL_SCISSOR_TEST }] : [];
  const masked = mask !== ALL_CHANNELS ? [mask] : [];
  return [
    ...scissor.map((args) => make('glDisable', args)),
    ...masked.map(() => make('glColorMask', ALL_CHANNELS)),
    make('glClear', { mask: GL.GL_COLOR_BUFFER_BIT }),
    ...masked.map((args) => make('glColorMask', args)),
    ...scissor.map((args) => make('glEnable', args)),
  ];
}

export function glesOverdraw(experiment: ExperimentContext, layer: readonly number[]): Edit {
  const shaders = glesConstantColour(experiment, layer);
  const masks = new Map<Context, typeof ALL_CHANNELS>();
  /** The targets that this frame has drawn to. */
  const drawn = new Set<number | undefined>();
  return contextEdit(
    ({ call, given, context, model, make }) => {
      if (given.endsFrame) drawn.clear();
      if (call.name === 'glColorMask') masks.set(context, call.args);
      const toggled = /^gl(En|Dis)ablei?$/.test(call.name) && (given.args.cap ?? given.args.target);
      if (toggled === GL.GL_BLEND || call.name === 'glClearColor' || /^glBlend(Func|Equation)/.test(call.name))
        return [];
      if (call.name.startsWith('glClearBuffer') && given.args.buffer === GL.GL_COLOR)
        return given.with({ value: [0, 0, 0, 0] });
      if (!isDraw(call.name) || context.enabled.has(GL.GL_RASTERIZER_DISCARD)) return shaders(given);
      const target = model.framebuffers.attachments(context.drawFramebuffer, context)[0]?.object;
      if (drawn.has(target)) return undefined;
      drawn.add(target);
      return [...clear(context, masks.get(context) ?? ALL_CHANNELS, make), given];
    },
    (make) => [
      make('glEnable', { cap: GL.GL_BLEND }),
      make('glBlendFuncSeparate', { sfactorRGB: GL.GL_ONE, dfactorRGB: GL.GL_ONE, sfactorAlpha: GL.GL_ONE }),
    ],
  );
}

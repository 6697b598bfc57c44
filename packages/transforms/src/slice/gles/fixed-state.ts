// State that only draws and clears read. They read all of it, so it is enough to know which calls a call overrides.
import { type Commands, GL } from '@pvrcbn/native-capture/gles';
import { type Action, type Effects, each } from './action.js';
import type { Context } from './context.js';

function setAll({ context, step }: Action, group: string, value?: readonly number[]): void {
  if (context.indexed.delete(group)) {
    for (const [key] of context.fixed.entries()) if (`${key}`.startsWith(`${group}/`)) context.fixed.delete(key);
  }
  context.fixed.set(group, step, value);
}

function setOne({ context, step }: Action, group: string, index: number | string): void {
  context.indexed.add(group);
  context.fixed.set(`${group}/${index}`, step);
}

/** The values of a group, or undefined if they differ among draw buffers, faces or viewports. */
export function valuesOf(context: Context, group: string, initial: readonly number[]): readonly number[] | undefined {
  return context.indexed.has(group) ? undefined : (context.fixed.get(group)?.value ?? initial);
}

export function isEnabled(context: Context, capability: number): boolean | undefined {
  const values = valuesOf(context, `${capability}`, [0]);
  return values && values[0] === 1;
}

const whole = (group: string, ...names: (keyof Commands)[]): Effects => each(names, (action) => setAll(action, group));
const alone = (...names: (keyof Commands)[]): Effects => Object.assign({}, ...names.map((name) => whole(name, name)));

export const fixedStateEffects: Effects = {
  ...alone('glBlendColor', 'glClearColor', 'glClearDepthf', 'glClearStencil', 'glCullFace', 'glDepthFunc'),
  ...alone('glFrontFace', 'glLineWidth', 'glSampleCoverage', 'glMinSampleShading', 'glPrimitiveBoundingBox'),
  ...alone('glClipControlEXT', 'glPolygonModeNV', 'glPatchParameteri'),
  ...whole('blendEquation', 'glBlendEquation', 'glBlendEquationSeparate'),
  ...whole('blendFunc', 'glBlendFunc', 'glBlendFuncSeparate'),
  ...whole('polygonOffset', 'glPolygonOffset', 'glPolygonOffsetClampEXT'),
  ...whole('depthRange', 'glDepthRangef'),
  ...whole('viewport', 'glViewport'),
  ...whole('stencilFunc', 'glStencilFunc'),
  ...whole('stencilOp', 'glStencilOp'),
  glEnable: (action, { cap }) => setAll(action, `${cap}`, [1]),
  glDisable: (action, { cap }) => setAll(action, `${cap}`, [0]),
  glHint: (action, { target }) => setAll(action, `hint ${target}`),
  glScissor: (action, { x, y, width, height }) => setAll(action, 'scissor', [x, y, width, height]),
  glColorMask: (action, { red, green, blue, alpha }) => setAll(action, 'colorMask', [red, green, blue, alpha]),
  glDepthMask: (action, { flag }) => setAll(action, 'depthMask', [flag]),
  glStencilMask: (action, { mask }) => setAll(action, 'stencilMask', [mask]),
  glWindowRectanglesEXT: (action, { mode, count }) =>
    setAll(action, 'windowRectangles', [Number(count > 0 || mode === GL.GL_INCLUSIVE_EXT)]),

  ...each(['glEnablei', 'glDisablei'], (action, { target, index }) => setOne(action, `${target}`, index)),
  ...each(['glBlendEquationi', 'glBlendEquationSeparatei'], (action, { buf }) => setOne(action, 'blendEquation', buf)),
  ...each(['glBlendFunci', 'glBlendFuncSeparatei'], (action, { buf }) => setOne(action, 'blendFunc', buf)),
  ...each(['glViewportIndexedfOES', 'glViewportIndexedfvOES'], (action, { index }) =>
    setOne(action, 'viewport', index),
  ),
  ...each(['glScissorIndexedOES', 'glScissorIndexedvOES'], (action, { index }) => setOne(action, 'scissor', index)),
  glViewportArrayvOES: (action, { first, count }) => setOne(action, 'viewport', `${first}+${count}`),
  glScissorArrayvOES: (action, { first, count }) => setOne(action, 'scissor', `${first}+${count}`),
  glDepthRangeArrayfvOES: (action, { first, count }) => setOne(action, 'depthRange', `${first}+${count}`),
  glDepthRangeIndexedfOES: (action, { index }) => setOne(action, 'depthRange', index),
  glColorMaski: (action, { index }) => setOne(action, 'colorMask', index),
  glSampleMaski: (action, { maskNumber }) => setOne(action, 'sampleMask', maskNumber),
  glStencilFuncSeparate: (action, { face }) => setOne(action, 'stencilFunc', face),
  glStencilOpSeparate: (action, { face }) => setOne(action, 'stencilOp', face),
  glStencilMaskSeparate: (action, { face, mask }) =>
    face === GL.GL_FRONT_AND_BACK ? setAll(action, 'stencilMask', [mask]) : setOne(action, 'stencilMask', face),

  glPixelStorei: ({ context, step }, { pname, param }) => context.pixelStore.set(pname, step, param),
  ...each(['glMemoryBarrier', 'glMemoryBarrierByRegion'], ({ context, step, call }, { barriers }) =>
    context.barriers.set(`${call.name} ${barriers}`, step),
  ),
  ...each(['glBlendBarrier', 'glFramebufferFetchBarrierEXT'], ({ context, step, call }) =>
    context.barriers.set(call.name, step),
  ),
  ...each(['glReleaseShaderCompiler', 'glMaxShaderCompilerThreadsKHR'], () => {}),
};

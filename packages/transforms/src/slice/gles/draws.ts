import { GL } from '@pvrcbn/native-capture/gles';
import { SAMPLER_TARGETS } from '../../model/gles/uniform-types.js';
import type { Step } from '../step.js';
import { type Action, type Effects, each } from './action.js';
import { boundBuffer, useRange } from './buffers.js';
import { boundVertexArray } from './containers.js';
import { isEnabled } from './fixed-state.js';
import { boxIn, targetOf } from './framebuffers.js';
import { GlObject } from './gl-object.js';
import { Image } from './image.js';
import { type Executable, executablesInUse } from './programs.js';
import { countDraw, isConditional } from './queries.js';
import { sampledLevels, textureAt } from './textures.js';
import { captureVertices } from './transform-feedback.js';
import { readVertices } from './vertex-arrays.js';
import { maskOf, writableArea } from './write-masks.js';

function sample(action: Action, unit: number, target: number): void {
  const texture = textureAt(action, unit, target);
  texture.prepare(action);
  const sampler = action.bound(`sampler ${unit}`, GlObject);
  if (sampler) action.readAll(sampler.state);
  useRange(action, texture.state.get('buffer')?.value);
  for (const [, level] of sampledLevels(texture)) level.read(action);
}

/** @param stored The shader plainly writes to it, which drivers allow even if it is bound for reading only. */
function useImage(action: Action, unit: number, stored: boolean): void {
  const bound = action.read(action.context.state, `image ${unit}`);
  if (!(bound?.object instanceof Image)) return;
  bound.object.prepare(action);
  const writes = stored || !bound.readOnly;
  useRange(action, bound.object.state.get('buffer')?.value, writes);
  const level = bound.object.levels.get(bound.level ?? 0);
  level?.[writes ? 'modify' : 'read'](action, level.whole(bound.layer, bound.layers));
}

/** Only what the program's interface names is read, so a stale binding holds nothing in a trim. */
function runShaders(action: Action, { linked, uniforms, opaque, storedImages, writesStorage }: Executable): void {
  const buffer = (target: number, index: number, writes: boolean): void =>
    useRange(action, action.read(action.context.state, `${target}/${index}`), writes);
  action.readAll(uniforms);
  for (const { name, type, locations, units } of opaque) {
    const target = SAMPLER_TARGETS.get(type);
    for (const [element, initial] of units?.entries() ?? []) {
      const unit = uniforms.get(locations?.[element] ?? -1)?.value ?? initial;
      if (target) sample(action, unit, target);
      else useImage(action, unit, storedImages.has(name?.split('[')[0]));
    }
  }
  for (const [index, { binding }] of linked.uniformBlocks?.entries() ?? []) {
    buffer(GL.GL_UNIFORM_BUFFER, uniforms.get(`block ${index}`)?.value ?? binding, false);
  }
  for (const binding of linked.storageBindings ?? [])
    buffer(GL.GL_SHADER_STORAGE_BUFFER, binding, writesStorage(binding));
  for (const binding of linked.counterBindings ?? []) buffer(GL.GL_ATOMIC_COUNTER_BUFFER, binding, true);
}

function rasterise(action: Action, executables: readonly Executable[]): void {
  const { context } = action;
  const target = targetOf(action, 'draw');
  if (isEnabled(context, GL.GL_RASTERIZER_DISCARD)) return;
  const { area } = writableArea(context, target);
  const fetches = executables.some(({ fetchesDepthStencil }) => fetchesDepthStencil);
  const tests = [
    ...(fetches || isEnabled(context, GL.GL_DEPTH_TEST) ? [GL.GL_DEPTH_ATTACHMENT] : []),
    ...(fetches || isEnabled(context, GL.GL_STENCIL_TEST) ? [GL.GL_STENCIL_ATTACHMENT] : []),
  ];
  for (const point of [...target.framebuffer.drawBuffers, ...tests]) {
    const attachment = target.attachments.get(point);
    attachment?.level[maskOf(context, point) === 'none' ? 'read' : 'modify'](
      action,
      boxIn(attachment, area),
      attachment.planes,
    );
  }
}

function draw(action: Action, args: object): void {
  action.readAll(action.context.fixed);
  const conditional = isConditional(action);
  const executables = executablesInUse(action);
  for (const executable of executables) {
    readVertices(action, executable.linked.attributes ?? []);
    runShaders(action, executable);
  }
  if ('type' in args) useRange(action, boundBuffer(action, GL.GL_ELEMENT_ARRAY_BUFFER));
  if ('indirect' in args) {
    // It fails if any enabled array has no buffer.
    action.readAll(boundVertexArray(action).state);
    useRange(action, boundBuffer(action, GL.GL_DRAW_INDIRECT_BUFFER));
  }
  rasterise(action, executables);
  // A capture or a query may stay open for many frames. What is drawn in them is then of no use, only how much.
  let counted: Step | undefined;
  const counting = (): Step => {
    const plain = !conditional && !('type' in args || 'indirect' in args);
    counted ??=
      plain && !executables.some(({ makesPrimitives }) => makesPrimitives) ? action.splitFromContents() : action.step;
    return counted;
  };
  captureVertices(action, counting);
  countDraw(action, counting);
}

export const drawEffects: Effects = {
  ...each(
    [
      'glDrawArrays',
      'glDrawArraysInstanced',
      'glDrawArraysInstancedBaseInstanceEXT',
      'glDrawArraysIndirect',
      'glDrawElements',
      'glDrawElementsBaseVertex',
      'glDrawElementsInstanced',
      'glDrawElementsIndirect',
      'glDrawElementsInstancedBaseVertex',
      'glDrawElementsInstancedBaseInstanceEXT',
      'glDrawElementsInstancedBaseVertexBaseInstanceEXT',
      'glDrawRangeElements',
      'glDrawRangeElementsBaseVertex',
      'glMultiDrawArraysEXT',
      'glMultiDrawElementsEXT',
      'glMultiDrawElementsBaseVertexEXT',
      'glMultiDrawArraysIndirectEXT',
      'glMultiDrawElementsIndirectEXT',
    ],
    draw,
  ),
  ...each(['glDispatchCompute', 'glDispatchComputeIndirect'], (action, args) => {
    action.readAll(action.context.barriers);
    isConditional(action);
    for (const executable of executablesInUse(action)) runShaders(action, executable);
    if ('indirect' in args) useRange(action, boundBuffer(action, GL.GL_DISPATCH_INDIRECT_BUFFER));
  }),
};

// What each OpenGL ES call reads and writes.
import type { Call } from '@pvrcbn/format';
import { GL, type GLObject, type GlesCall } from '@pvrcbn/native-capture/gles';
import { ResourceList, transfer, type Work } from '../api-model.js';
import { isDraw } from './calls.js';
import type { Context } from './contexts.js';
import type { GlesModel } from './gles-model.js';
import type { Executable } from './programs.js';
import { attributeIndices, SAMPLER_TARGETS } from './uniform-types.js';

const idOf = ({ texture, renderbuffer }: GLObject): number => texture ?? renderbuffer ?? 0;

/** The textures that these executables can sample. */
export function sampledTextures(
  executables: readonly Executable[],
  context: Context,
): { unit: number; target: number; texture: number }[] {
  return executables
    .flatMap(({ units }) => [...units.values()])
    .flatMap(({ type, unit }) => {
      const target = SAMPLER_TARGETS.get(type);
      const texture = target && context.texture(target, unit);
      return texture ? { unit, target, texture } : [];
    });
}

function addShaderResources(list: ResourceList, model: GlesModel, executable: Executable, context: Context): void {
  const { linked, units, blockBindings, writesStorage } = executable;
  for (const { unit: binding, texture } of sampledTextures([executable], context)) {
    list.add(texture, 'sampled', 'read', { binding });
    list.add(model.textureBuffers.get(texture), 'sampled', 'read', { binding, view: texture });
    list.add(context.samplers.get(binding), 'sampler', 'read', { binding });
  }
  for (const { type, unit: binding } of units.values()) {
    const image = SAMPLER_TARGETS.has(type) ? undefined : context.images.get(binding);
    const access = image?.access === GL.GL_READ_ONLY ? 'read' : 'modify';
    list.add(image?.texture, 'storage', access, { binding });
    list.add(model.textureBuffers.get(image?.texture ?? 0), 'storage', access, { binding, view: image?.texture });
  }
  for (const binding of blockBindings)
    list.add(context.indexedBuffer(GL.GL_UNIFORM_BUFFER, binding), 'uniform', 'read', { binding });
  for (const binding of linked.storageBindings ?? []) {
    const access = writesStorage(binding) ? 'modify' : 'read';
    list.add(context.indexedBuffer(GL.GL_SHADER_STORAGE_BUFFER, binding), 'storage', access, { binding });
  }
  for (const binding of linked.counterBindings ?? [])
    list.add(context.indexedBuffer(GL.GL_ATOMIC_COUNTER_BUFFER, binding), 'storage', 'modify', { binding });
}

function addGeometry(list: ResourceList, name: string, executables: readonly Executable[], context: Context): void {
  const { vertices } = context;
  const attributes = executables.flatMap(({ linked }) => linked.attributes ?? []).flatMap(attributeIndices);
  for (const binding of new Set(attributes.flatMap((index) => vertices.bindingOf(index) ?? [])))
    list.add(vertices.buffers.get(binding), 'vertex', 'read', { binding });
  if (name.includes('Elements')) list.add(vertices.elements, 'index', 'read');
  for (const [binding, buffer] of context.capturedBuffers())
    list.add(buffer, 'transformFeedback', 'modify', { binding });
}

function shading(model: GlesModel, name: string, context: Context): Work {
  const draws = isDraw(name);
  const executables = model.programs.executables(context, !draws);
  return {
    action: draws ? 'draw' : 'dispatch',
    pipeline: () => context.program || context.pipeline,
    shaders: () => executables.flatMap(({ shaders }) => shaders),
    targets: () => attachedTo(model, context.drawFramebuffer, context),
    resources() {
      const list = new ResourceList();
      const indirect = draws ? GL.GL_DRAW_INDIRECT_BUFFER : GL.GL_DISPATCH_INDIRECT_BUFFER;
      if (name.includes('Indirect')) list.add(context.buffer(indirect), 'indirect', 'read');
      for (const executable of executables) addShaderResources(list, model, executable, context);
      if (!draws) return list.uses;
      addGeometry(list, name, executables, context);
      if (context.enabled.has(GL.GL_RASTERIZER_DISCARD)) return list.uses;
      const tests = context.enabled.has(GL.GL_DEPTH_TEST) || context.enabled.has(GL.GL_STENCIL_TEST);
      for (const { point, object } of model.framebuffers.attachments(context.drawFramebuffer, context))
        if (tests || point !== GL.GL_DEPTH_ATTACHMENT) list.add(object, 'attachment', 'modify');
      return list.uses;
    },
  };
}

/** Whether a `glClear` or a `glClearBuffer…` reaches an attachment point. */
function clears({ args }: Call, point: number): boolean {
  const { mask = 0, buffer, drawbuffer = 0 } = args as Record<string, number | undefined>;
  if (point === GL.GL_DEPTH_ATTACHMENT)
    return (mask & GL.GL_DEPTH_BUFFER_BIT) !== 0 || buffer === GL.GL_DEPTH || buffer === GL.GL_DEPTH_STENCIL;
  return (
    (mask & GL.GL_COLOR_BUFFER_BIT) !== 0 || (buffer === GL.GL_COLOR && point === GL.GL_COLOR_ATTACHMENT0 + drawbuffer)
  );
}

function clearing(model: GlesModel, call: Call, context: Context): Work {
  const list = new ResourceList();
  const access = context.enabled.has(GL.GL_SCISSOR_TEST) ? 'modify' : 'write';
  for (const { point, object } of model.framebuffers.attachments(context.drawFramebuffer, context))
    if (clears(call, point)) list.add(object, 'attachment', access);
  return {
    action: 'clear',
    resources: () => list.uses,
    targets: () => attachedTo(model, context.drawFramebuffer, context),
  };
}

const attachedTo = (model: GlesModel, framebuffer: number, context: Context): number[] =>
  model.framebuffers.attachments(framebuffer, context).map(({ object }) => object);

/** The work of a call that is about to run in a context. `call` has its core name. */
export function workOf(model: GlesModel, call: GlesCall, context: Context): Work | undefined {
  const { name } = call;
  const { target, surface } = call.args as Record<string, number>;
  const read = (): number[] => attachedTo(model, context.readFramebuffer, context);
  if (isDraw(name) || name.startsWith('glDispatchCompute')) return shading(model, name, context);
  if (/^glClear($|Buffer)/.test(name)) return clearing(model, call, context);
  if (/^glBuffer(Data|SubData|Storage)/.test(name)) return transfer([], [context.buffer(target)]);
  if (/^gl(Compressed)?Tex(Sub)?Image/.test(name))
    return transfer([context.buffer(GL.GL_PIXEL_UNPACK_BUFFER)], [context.texture(target)]);
  if (name.startsWith('glCopyTex')) return transfer([read()[0]], [context.texture(target)]);
  if (/^glReadn?Pixels/.test(name)) return transfer([read()[0]], [context.buffer(GL.GL_PIXEL_PACK_BUFFER)]);
  if (name.startsWith('eglSwapBuffers'))
    return { action: 'present', resources: () => new ResourceList().add(surface, 'present', 'read').uses };
  switch (call.name) {
    case 'carbonGlWriteBuffer':
      return transfer([], [call.args.buffer]);
    case 'glBlitFramebuffer':
      return transfer(read(), attachedTo(model, context.drawFramebuffer, context));
    case 'glGenerateMipmap':
      return transfer([context.texture(target)], [context.texture(target)]);
    case 'glCopyImageSubData':
      return transfer([idOf(call.args.srcName)], [idOf(call.args.dstName)]);
    case 'glCopyBufferSubData':
      return transfer([context.buffer(call.args.readTarget)], [context.buffer(call.args.writeTarget)]);
    default:
      return undefined;
  }
}

import type { Call } from '@pvrcbn/format';
import { GL, type GLObject, type GlesCall } from '@pvrcbn/native-capture/gles';
import { isDraw } from '../../edits/gles/calls.js';
import { type Context, Contexts } from '../../edits/gles/contexts.js';
import { Framebuffers } from '../../edits/gles/framebuffers.js';
import { bufferWrite } from '../../edits/gles/host-writes.js';
import { Samplers } from '../../edits/gles/samplers.js';
import { formatName, type Work, type WorkList, type WorkReader } from './work.js';

/** A resource at a vertex array's attribute or at an indexed buffer binding. */
interface Slot {
  readonly id: number;
  readonly writes?: boolean;
}

const idOf = ({ texture, renderbuffer }: GLObject): number => texture ?? renderbuffer ?? 0;

/** Whether a `glClear` or a `glClearBuffer…` reaches an attachment point. */
function clears({ args }: Call, point: number): boolean {
  const { mask = 0, buffer, drawbuffer = 0 } = args as Record<string, number | undefined>;
  if (point === GL.GL_DEPTH_ATTACHMENT)
    return (mask & GL.GL_DEPTH_BUFFER_BIT) !== 0 || buffer === GL.GL_DEPTH || buffer === GL.GL_DEPTH_STENCIL;
  return (
    (mask & GL.GL_COLOR_BUFFER_BIT) !== 0 || (buffer === GL.GL_COLOR && point === GL.GL_COLOR_ATTACHMENT0 + drawbuffer)
  );
}

class GlesWork {
  readonly #contexts = new Contexts();
  readonly #framebuffers = new Framebuffers();
  readonly #samplers = new Samplers();
  /** By vertex array, or by context for all that is not a vertex array's. */
  readonly #slots = new Map<number | Context, Map<string, Slot>>();
  readonly #labels: string[] = [];
  /** The run of draws and clears that the next one joins, if it has the same target. */
  #pass?: { work: Work; target: string };

  constructor(private readonly list: WorkList) {}

  readonly read: WorkReader = (given, inFrame) => {
    if (/^eglCreate.*Surface/.test(given.name)) {
      this.list.resources.set(given.result as number, {
        kind: 'surface',
        detail: `${given.args.width}x${given.args.height}`,
      });
    }
    const { call, context } = this.#contexts.observe(given) ?? {};
    if (!call || !context) return;
    this.#framebuffers.run(call, context);
    this.#samplers.run(call, context);
    this.#describe(given, call, context);
    this.#bind(call, context);
    if (inFrame) this.#run(given, call, context);
  };

  #describe(given: Call, call: GlesCall, context: Context): void {
    const { resources } = this.list;
    const { target, width, height, internalformat, level } = given.args as Record<string, number>;
    const describe = (id: number, kind: string, detail: string) =>
      resources.set(id, { name: resources.get(id)?.name, kind, detail });
    const image = (): string => `${width}x${height} ${formatName(given, 'GLenum', internalformat)}`;
    const { buffer = 0, size } = bufferWrite(call, context) ?? {};
    if (size !== undefined) describe(buffer, 'buffer', `${size} bytes`);
    else if (call.name.startsWith('glRenderbufferStorage')) describe(context.renderbuffer, 'renderbuffer', image());
    else if (/^gl\w*Tex(Image|Storage)/.test(call.name) && width && !level)
      describe(context.texture(target), 'texture', image());
    else if (call.name === 'glObjectLabel' || call.name === 'glLabelObjectEXT') {
      const id = Number(call.name === 'glObjectLabel' ? call.args.name : call.args.object);
      resources.set(id, { kind: 'object', ...resources.get(id), name: call.args.label ?? undefined });
    } else if (call.name === 'glPushDebugGroup') this.#labels.push(call.args.message ?? '');
    else if (call.name === 'glPopDebugGroup') this.#labels.pop();
  }

  #slotsOf(owner: number | Context): Map<string, Slot> {
    const slots = this.#slots.get(owner) ?? new Map();
    this.#slots.set(owner, slots);
    return slots;
  }

  #bind(call: GlesCall, context: Context): void {
    const vertices = (index: number, id: number) =>
      this.#slotsOf(context.vertexArray || context).set(`vertices ${index}`, { id });
    if (call.name === 'glVertexAttribPointer' || call.name === 'glVertexAttribIPointer')
      vertices(call.args.index, context.buffer(GL.GL_ARRAY_BUFFER));
    else if (call.name === 'glBindVertexBuffer') vertices(call.args.bindingindex, call.args.buffer);
    else if (call.name === 'glDisableVertexAttribArray') vertices(call.args.index, 0);
    else if (call.name === 'glBindBufferBase' || call.name === 'glBindBufferRange') {
      const { target, index, buffer } = call.args;
      this.#slotsOf(context).set(`${target} ${index}`, { id: buffer, writes: target !== GL.GL_UNIFORM_BUFFER });
    }
  }

  #shade({ reads, writes }: Work, name: string, context: Context): void {
    for (const { texture } of this.#samplers.sampled(context)) reads.add(texture);
    for (const { texture, access } of context.images.values()) {
      reads.add(texture);
      if (access !== GL.GL_READ_ONLY) writes.add(texture);
    }
    const shared = [...this.#slotsOf(context)].filter(([key]) => !key.startsWith('vertices'));
    const vertices = [...this.#slotsOf(context.vertexArray || context)].filter(([key]) => key.startsWith('vertices'));
    for (const [, slot] of [...shared, ...(isDraw(name) ? vertices : [])]) {
      reads.add(slot.id);
      if (slot.writes) writes.add(slot.id);
    }
    if (name.includes('Elements')) reads.add(context.buffer(GL.GL_ELEMENT_ARRAY_BUFFER));
    if (name.includes('Indirect'))
      reads.add(context.buffer(isDraw(name) ? GL.GL_DRAW_INDIRECT_BUFFER : GL.GL_DISPATCH_INDIRECT_BUFFER));
  }

  #run(given: Call, call: GlesCall, context: Context): void {
    const attached = (framebuffer: number) =>
      this.#framebuffers.attachments(framebuffer, context).map(({ object }) => object);
    const add = (reads: number[], writes: number[] = []): Work => {
      const work = this.list.add(given.number, given.name, reads, writes, this.#labels.at(-1));
      const { reads: read, writes: written } = this.#pass?.work ?? work;
      if (writes.some((id) => read.has(id) || written.has(id)) || reads.some((id) => written.has(id)))
        this.#pass = undefined;
      return work;
    };
    const texture = () => context.texture(given.args.target as number);
    const written = bufferWrite(call, context)?.buffer;
    if (isDraw(call.name) || /^glClear($|Buffer)/.test(call.name)) {
      const targets = attached(context.drawFramebuffer);
      if (this.#pass?.target !== targets.join()) this.#pass = { work: add(targets, targets), target: targets.join() };
      if (!isDraw(call.name)) {
        if (this.#pass.work.draws || context.enabled.has(GL.GL_SCISSOR_TEST)) return;
        for (const { point, object } of this.#framebuffers.attachments(context.drawFramebuffer, context))
          if (clears(given, point)) this.#pass.work.reads.delete(object);
        return;
      }
      this.#pass.work.draws++;
      this.#shade(this.#pass.work, call.name, context);
    } else if (call.name.startsWith('glDispatch')) {
      this.#pass = undefined;
      this.#shade(add([]), call.name, context);
    } else if (written) add([], [written]);
    else if (/^gl(Compressed)?Tex(Sub)?Image/.test(call.name))
      add([context.buffer(GL.GL_PIXEL_UNPACK_BUFFER)], [texture()]);
    else if (call.name.startsWith('glCopyTex')) add(attached(context.readFramebuffer).slice(0, 1), [texture()]);
    else if (/^glReadn?Pixels/.test(call.name))
      add(attached(context.readFramebuffer).slice(0, 1), [context.buffer(GL.GL_PIXEL_PACK_BUFFER)]);
    else if (call.name === 'glBlitFramebuffer')
      add(attached(context.readFramebuffer), attached(context.drawFramebuffer));
    else if (call.name === 'glGenerateMipmap') add([texture()], [texture()]);
    else if (call.name === 'glCopyImageSubData') add([idOf(call.args.srcName)], [idOf(call.args.dstName)]);
    else if (call.name === 'glCopyBufferSubData')
      add([context.buffer(call.args.readTarget)], [context.buffer(call.args.writeTarget)]);
    else if (call.name.startsWith('eglSwapBuffers')) add([given.args.surface as number]);
  }
}

export const glesWork = (list: WorkList): WorkReader => new GlesWork(list).read;

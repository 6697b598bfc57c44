import { type Call, type CallStream, createCall } from '@pvrcbn/format';
import { GL, type GLPointer, type GlesCall, gles } from '@pvrcbn/native-capture/gles';
import { applyRuns } from '../../../core/byte-runs.js';
import { freshIds } from '../../../core/fresh-ids.js';
import { isDraw } from '../../../model/gles/calls.js';
import type { Context } from '../../../model/gles/contexts.js';
import { bufferWrite } from '../../../model/gles/host-writes.js';
import type { StartEdit } from '../experiment.js';
import { contextEdit, type InContext } from './context-edit.js';
import { edgesOf, TRIANGLE_MODES } from './edges.js';

const target = GL.GL_ELEMENT_ARRAY_BUFFER;
const INDEX_ARRAYS = {
  [GL.GL_UNSIGNED_BYTE]: Uint8Array,
  [GL.GL_UNSIGNED_SHORT]: Uint16Array,
  [GL.GL_UNSIGNED_INT]: Uint32Array,
};

type DrawArgs = { mode: number; count: number; first?: number; type?: number; indices?: GLPointer };

async function indexBuffers(calls: CallStream, signal?: AbortSignal): Promise<Set<number>> {
  const found = new Set<number>();
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch as readonly GlesCall[]) {
      if (call.name === 'glBindBuffer' && call.args.target === target) found.add(call.args.buffer);
    }
  }
  return found;
}

/** The vertices of a draw, or undefined if only the device knows them. */
async function verticesOf(
  { count, first = 0, type = 0, indices }: DrawArgs,
  buffer?: Uint8Array,
): Promise<ArrayLike<number> | undefined> {
  if (!indices) return Uint32Array.from({ length: count }, (_, at) => first + at);
  const bytes = (await indices.data?.read()) ?? buffer?.subarray(Number(indices.offset ?? 0));
  const size = count * INDEX_ARRAYS[type].BYTES_PER_ELEMENT;
  return bytes && bytes.length >= size
    ? new INDEX_ARRAYS[type](new Uint8Array(bytes.subarray(0, size)).buffer)
    : undefined;
}

function drawLines({ given, context, make }: InContext, ends: readonly number[], buffer: number): Call[] {
  const short = ends.every((index) => index < 0xffff);
  const data = new Uint8Array((short ? Uint16Array.from(ends) : Uint32Array.from(ends)).buffer);
  const { first: _, ...args } = given.args;
  const lines = {
    mode: GL.GL_LINES,
    count: ends.length,
    type: short ? GL.GL_UNSIGNED_SHORT : GL.GL_UNSIGNED_INT,
    indices: { offset: 0 },
  };
  const { number, frame, thread, setup } = given;
  return [
    make('glBindBuffer', { target, buffer }),
    make('glBufferData', { target, size: data.length, data, usage: GL.GL_STREAM_DRAW }),
    createCall(
      gles.schema,
      given.name.replace('Arrays', 'Elements'),
      { ...args, ...lines },
      { number, frame, thread, setup },
    ),
    make('glBindBuffer', { target, buffer: context.buffer(target) }),
  ];
}

/** OpenGL ES has no polygon mode, so each draw of triangles becomes a draw of their edges. */
export const glesWireframe: StartEdit = async ({ calls, signal, warn }) => {
  const freshId = await freshIds(calls, signal);
  const wanted = await indexBuffers(calls, signal);
  const contents = new Map<number, Uint8Array>();
  const ownBuffers = new Map<Context, number>();
  /** Geometry shaders, the programs and pipelines that have one, and contexts under transform feedback. */
  const needTriangles = new Set<number | Context>();

  const redraw = async (draw: InContext): Promise<Call[] | undefined> => {
    const { given, context, make } = draw;
    const args = given.args as DrawArgs;
    const fixed = [context, context.program || context.pipeline].some((each) => needTriangles.has(each));
    const vertices =
      fixed || typeof args.count !== 'number'
        ? undefined
        : await verticesOf(args, contents.get(context.buffer(target)));
    if (!vertices) {
      warn(
        `some ${given.name} calls still draw triangles: they are indirect or multiple, feed a geometry shader or transform feedback, or have indices that the device wrote`,
      );
      return undefined;
    }
    const restarts = args.type && context.enabled.has(GL.GL_PRIMITIVE_RESTART_FIXED_INDEX);
    const ends = edgesOf(
      args.mode,
      vertices,
      restarts ? 256 ** INDEX_ARRAYS[args.type ?? 0].BYTES_PER_ELEMENT - 1 : undefined,
    );
    const known = ownBuffers.get(context);
    const buffer = known ?? freshId();
    ownBuffers.set(context, buffer);
    return [...(known ? [] : [make('glGenBuffers', { n: 1, buffers: [buffer] })]), ...drawLines(draw, ends, buffer)];
  };

  return contextEdit((each) => {
    const { call, context } = each;
    if (isDraw(call.name)) return TRIANGLE_MODES.includes(each.given.args.mode as number) ? redraw(each) : undefined;
    if (call.name === 'glCreateShader' || call.name === 'glCreateShaderProgramv') {
      if (call.args.type === GL.GL_GEOMETRY_SHADER) needTriangles.add(call.result);
    } else if (call.name === 'glAttachShader' && needTriangles.has(call.args.shader))
      needTriangles.add(call.args.program);
    else if (call.name === 'glUseProgramStages' && needTriangles.has(call.args.program))
      needTriangles.add(call.args.pipeline);
    else if (/^gl(Begin|Resume)TransformFeedback/.test(call.name)) needTriangles.add(context);
    else if (/^gl(End|Pause)TransformFeedback/.test(call.name)) needTriangles.delete(context);
    else if (call.name === 'glCopyBufferSubData') contents.delete(context.buffer(call.args.writeTarget));
    else if (call.name === 'glDeleteBuffers') for (const buffer of call.args.buffers ?? []) contents.delete(buffer);
    const { buffer = 0, size, runs } = bufferWrite(call, context) ?? {};
    if (size !== undefined && wanted.has(buffer)) contents.set(buffer, new Uint8Array(size));
    const bytes = contents.get(buffer);
    return bytes && runs?.().then((diff) => void applyRuns(bytes, diff));
  });
};

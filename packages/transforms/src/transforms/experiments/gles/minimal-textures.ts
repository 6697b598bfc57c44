import type { Call, CallStream } from '@pvrcbn/format';
import { GL, type GLPointer } from '@pvrcbn/native-capture/gles';
import { forEachInput } from '../../../core/handles.js';
import { GlesModel } from '../../../model/gles/gles-model.js';
import type { StartEdit } from '../experiment.js';
import { contextEdit } from './context-edit.js';

const UPLOAD = /^gl(Compressed)?Tex(Sub)?(Image|Storage)[23]D$/;
/** These reach the bound texture, and depend on its size. */
const SIZED = /^gl(CopyTex|TexStorageMem|EGLImageTargetTex)/;

interface Upload {
  readonly target: number;
  readonly level?: number;
  readonly xoffset?: number;
  readonly yoffset?: number;
  readonly zoffset?: number;
  readonly width: number;
  readonly height: number;
  readonly depth?: number;
  readonly imageSize?: number;
  readonly pixels?: GLPointer;
  readonly data?: GLPointer;
}

/** The textures that are drawn to, copied or shared, and so must keep their size. */
async function sizedTextures(calls: CallStream, signal?: AbortSignal): Promise<Set<number>> {
  const model = new GlesModel();
  const found = new Set([0]);
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const given of batch) {
      const { call, context } = (given.signature.api === 'gles' && model.observe(given)) || {};
      if (context && SIZED.test(given.name)) found.add(context.texture(given.args.target as number));
      if (!call || /^gl(BindTexture|DeleteTextures|IsTexture)$/.test(call.name)) continue;
      forEachInput(given, (id, type) => void (type === 'GLTexture' && found.add(id)));
    }
  }
  return found;
}

/** Every compressed format has blocks of 8 or 16 bytes, and all with 8 have 4 by 4 texels. */
function blockSize({ width, height, depth = 1, imageSize }: Upload): number {
  return imageSize === 8 * Math.ceil(width / 4) * Math.ceil(height / 4) * depth ? 8 : 16;
}

async function shrink(call: Call, upload: Upload): Promise<Call | []> {
  const { target, level, xoffset, yoffset, zoffset, width, height, depth = 1 } = upload;
  const volume = target === GL.GL_TEXTURE_3D;
  if (level || xoffset || yoffset || (volume && zoffset)) return [];
  if (!width || !height || !depth) return call;
  const layers = volume ? 1 : depth;
  const changes: Record<string, number | object> = { width: 1, height: 1 };
  if ('depth' in upload) changes.depth = layers;
  if ('levels' in upload) changes.levels = 1;
  const key = upload.pixels ? 'pixels' : 'data';
  const bytes = await upload[key]?.data?.read();
  const size = upload.imageSize === undefined ? (bytes?.length ?? 0) / (width * height * depth) : blockSize(upload);
  if (upload.imageSize !== undefined) changes.imageSize = size * layers;
  if (bytes) {
    const data = new Uint8Array(size * layers);
    for (let layer = 0; layer < layers; layer++)
      data.set(bytes.subarray((layer * bytes.length) / depth).subarray(0, size), layer * size);
    changes[key] = { data };
  }
  return call.with(changes);
}

export const glesMinimalTextures: StartEdit = async ({ calls, signal }) => {
  const sized = await sizedTextures(calls, signal);
  return contextEdit(({ call, given, context }) => {
    const setsBase = call.name.startsWith('glTexParameter') && given.args.pname === GL.GL_TEXTURE_BASE_LEVEL;
    if (!(setsBase || UPLOAD.test(call.name)) || sized.has(context.texture(given.args.target as number)))
      return undefined;
    return setsBase ? [] : shrink(given, given.args as unknown as Upload);
  });
};

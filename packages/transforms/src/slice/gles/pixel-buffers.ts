import { GL } from '@pvrcbn/native-capture/gles';
import type { Interval } from '../../core/interval-map.js';
import type { Action } from './action.js';
import { boundStore } from './buffers.js';
import { pixelSize } from './formats.js';

interface Region {
  readonly width: number;
  readonly height: number;
  readonly depth?: number;
  readonly format: number;
  readonly type: number;
}

/** The bytes of a pixel buffer that a transfer touches, in rising order. */
function rowsOf(action: Action, offset: number, region: Region, side: 'PACK' | 'UNPACK'): Interval[] {
  const { pixelStore } = action.context;
  const value = (name: number): number => pixelStore.get(name)?.value ?? 0;
  const { width, height, depth } = region;
  const pixel = pixelSize(region.format, region.type);
  const alignment = value(GL[`GL_${side}_ALIGNMENT`]) || 4;
  const stride = Math.ceil(((value(GL[`GL_${side}_ROW_LENGTH`]) || width) * pixel) / alignment) * alignment;
  const image = depth === undefined ? 0 : stride * (value(GL.GL_UNPACK_IMAGE_HEIGHT) || height);
  const first =
    offset +
    value(GL.GL_UNPACK_SKIP_IMAGES) * image +
    value(GL[`GL_${side}_SKIP_ROWS`]) * stride +
    value(GL[`GL_${side}_SKIP_PIXELS`]) * pixel;
  const end = first + ((depth ?? 1) - 1) * image + (height - 1) * stride + width * pixel;
  if (side === 'UNPACK' || stride === width * pixel) return [{ begin: first, end }];
  return Array.from({ length: height }, (_, row) => ({
    begin: first + row * stride,
    end: first + row * stride + width * pixel,
  }));
}

/** What an upload needs in order to succeed. Returns a function that reads its source, if that is a buffer. */
export function uploadSource(action: Action, offset: bigint | undefined, extent: Region | number): () => void {
  const store = boundStore(action, GL.GL_PIXEL_UNPACK_BUFFER);
  if (offset === undefined || !store) return () => {};
  action.readAll(action.context.pixelStore);
  action.readAll(action.context.barriers);
  const start = Number(offset);
  const [{ begin, end }] =
    typeof extent === 'number' ? [{ begin: start, end: start + extent }] : rowsOf(action, start, extent, 'UNPACK');
  return () => action.needEach(store.read(begin, end));
}

/** @param whole False if some of the region lies outside the framebuffer, where drivers leave the old bytes. */
export function packInto(action: Action, offset: bigint, region: Region, whole: boolean): void {
  action.readAll(action.context.pixelStore);
  const store = boundStore(action, GL.GL_PIXEL_PACK_BUFFER);
  if (!store || !region.width || !region.height) return;
  const rows = rowsOf(action, Number(offset), region, 'PACK');
  if (!whole) action.needEach(store.read(rows[0].begin, rows[rows.length - 1].end));
  store.deviceWrite(action, rows);
}

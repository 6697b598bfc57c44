// Depth as the pixels of an upload.
import { GL } from '@pvrcbn/native-capture/gles';
import { type PixelLayout, pixelSize } from '../formats.js';

/**
 * Mesa takes 32-bit depths to 24 bits through floats, and truncates, which can lose one unit. So each is raised by a
 * quarter of a unit, which a driver that rounds or shifts ignores. Depths that use all 32 bits stay as they are.
 */
export function safeFromTruncation(pixels: Uint8Array): Uint8Array {
  const words = new Uint32Array(Uint8Array.from(pixels).buffer);
  if (words.some((word) => (word & 255) !== word >>> 24)) return pixels;
  return new Uint8Array(words.map((word) => word && word + Math.min(64, 255 - (word & 255))).buffer);
}

/** The pixels of an upload, from depths as floats and from stencil values. */
export function depthStencilPixels(
  { type }: PixelLayout,
  depth: Uint8Array,
  stencil: Uint8Array | undefined,
): Uint8Array {
  const floats = new DataView(depth.buffer, depth.byteOffset, depth.length);
  const [count, size] = [depth.length / 4, pixelSize(GL.GL_DEPTH_COMPONENT, type)];
  const pixels = new DataView(new ArrayBuffer(count * size));
  for (let at = 0; at < count; at++) {
    const value = floats.getFloat32(4 * at, true);
    const fixed = Math.round(value * (size === 2 ? 0xffff : 0xffffff));
    if (size === 2) pixels.setUint16(2 * at, fixed, true);
    else if (size === 8 || type === GL.GL_FLOAT) pixels.setFloat32(size * at, value, true);
    else pixels.setUint32(4 * at, fixed * 256 + (stencil?.[at] ?? fixed >> 16), true);
    if (size === 8) pixels.setUint32(8 * at + 4, stencil?.[at] ?? 0, true);
  }
  const bytes = new Uint8Array(pixels.buffer);
  return type === GL.GL_UNSIGNED_INT ? safeFromTruncation(bytes) : bytes;
}

import type { Data } from '@pvrcbn/format';
import { CL, type cl_svm_pointer, type OpenClCall } from '@pvrcbn/native-capture/opencl';
import type { Box } from '../../core/box.js';
import type { Interval } from '../../core/interval-map.js';

/** A part of a memory object: bytes of a buffer, or texels of an image. With neither, it is all of the object. */
export interface Region {
  readonly intervals?: readonly Interval[];
  readonly box?: Box;
}

/** What a command does to one memory object. A `write` replaces the whole region, and a `change` may not. */
export interface Access {
  readonly kind: 'read' | 'write' | 'change';
  readonly memory: number;
  readonly region: Region;
  /** For a write to a buffer from the host: the region's bytes. */
  readonly data?: Data | null;
}

type Triple = readonly bigint[] | null;

const triple = (values: Triple): [number, number, number] => [
  Number(values?.[0] ?? 0),
  Number(values?.[1] ?? 0),
  Number(values?.[2] ?? 0),
];
const bytes = (offset: bigint, size: bigint): Region => ({
  intervals: [{ begin: Number(offset), end: Number(offset + size) }],
});

const inSvm = ({ allocation, offset }: cl_svm_pointer, size: bigint): [number, Region] => [
  allocation,
  bytes(offset, size),
];

function texels(origin: Triple, region: Triple): Region {
  const [[x, y, z], [width, height, depth]] = [triple(origin), triple(region)];
  return { box: [x, y, z, x + width, y + height, z + depth] };
}

/** The rows of a rectangle in a buffer. A pitch of 0 means that there are no gaps. */
export function rectangle(
  origin: Triple,
  region: Triple,
  givenRow: bigint,
  givenSlice: bigint,
): { intervals: Interval[] } {
  const [[x, y, z], [width, height, depth]] = [triple(origin), triple(region)];
  const row = Number(givenRow) || width;
  const slice = Number(givenSlice) || row * height;
  const intervals = Array.from({ length: height * depth }, (_, index) => {
    const begin = x + (y + (index % height)) * row + (z + Math.floor(index / height)) * slice;
    return { begin, end: begin + width };
  });
  return { intervals };
}

const read = (memory: number, region: Region): Access => ({ kind: 'read', memory, region });
const write = (memory: number, region: Region, data?: Data | null): Access => ({ kind: 'write', memory, region, data });

/** For commands other than kernels, whose arguments say what they touch. */
export function accessesOf({ name, args }: OpenClCall, texelSizeOf: (image: number) => number): Access[] {
  const sizeOf = (image: number, region: Triple): bigint =>
    (region ?? []).reduce((a, b) => a * b, BigInt(texelSizeOf(image)));
  switch (name) {
    case 'clEnqueueReadBuffer':
      return [read(args.buffer, bytes(args.offset, args.size))];
    case 'clEnqueueMapBuffer':
      return args.map_flags & CL.CL_MAP_WRITE_INVALIDATE_REGION
        ? []
        : [read(args.buffer, bytes(args.offset, args.size))];
    case 'clEnqueueReadBufferRect':
      return [
        read(args.buffer, rectangle(args.buffer_origin, args.region, args.buffer_row_pitch, args.buffer_slice_pitch)),
      ];
    case 'clEnqueueReadImage':
      return [read(args.image, texels(args.origin, args.region))];
    case 'clEnqueueMapImage':
      return args.map_flags & CL.CL_MAP_WRITE_INVALIDATE_REGION
        ? []
        : [read(args.image, texels(args.origin, args.region))];
    case 'clEnqueueWriteBuffer':
      return [write(args.buffer, bytes(args.offset, args.size), args.ptr)];
    case 'clEnqueueWriteBufferRect':
      return [
        write(
          args.buffer,
          rectangle(args.buffer_origin, args.region, args.buffer_row_pitch, args.buffer_slice_pitch),
          args.ptr,
        ),
      ];
    case 'clEnqueueFillBuffer':
      return [write(args.buffer, bytes(args.offset, args.size))];
    case 'clEnqueueWriteImage':
    case 'clEnqueueFillImage':
      return [write(args.image, texels(args.origin, args.region))];
    case 'clEnqueueCopyBuffer':
      return [
        read(args.src_buffer, bytes(args.src_offset, args.size)),
        write(args.dst_buffer, bytes(args.dst_offset, args.size)),
      ];
    case 'clEnqueueCopyBufferRect':
      return [
        read(args.src_buffer, rectangle(args.src_origin, args.region, args.src_row_pitch, args.src_slice_pitch)),
        write(args.dst_buffer, rectangle(args.dst_origin, args.region, args.dst_row_pitch, args.dst_slice_pitch)),
      ];
    case 'clEnqueueCopyImage':
      return [
        read(args.src_image, texels(args.src_origin, args.region)),
        write(args.dst_image, texels(args.dst_origin, args.region)),
      ];
    case 'clEnqueueCopyImageToBuffer':
      return [
        read(args.src_image, texels(args.src_origin, args.region)),
        write(args.dst_buffer, bytes(args.dst_offset, sizeOf(args.src_image, args.region))),
      ];
    case 'clEnqueueCopyBufferToImage':
      return [
        read(args.src_buffer, bytes(args.src_offset, sizeOf(args.dst_image, args.region))),
        write(args.dst_image, texels(args.dst_origin, args.region)),
      ];
    case 'clEnqueueSVMMap':
      return args.flags & CL.CL_MAP_WRITE_INVALIDATE_REGION ? [] : [read(...inSvm(args.svm_ptr, args.size))];
    case 'clEnqueueSVMMemFill':
      return [write(...inSvm(args.svm_ptr, args.size))];
    case 'clEnqueueSVMMemcpy':
      return [read(...inSvm(args.src_ptr, args.size)), write(...inSvm(args.dst_ptr, args.size), args.ptr)].filter(
        ({ memory }) => memory,
      );
    default:
      return [];
  }
}

export type MapCall = OpenClCall<'clEnqueueMapBuffer' | 'clEnqueueMapImage' | 'clEnqueueSVMMap'>;

/** The id of the mapping that a call makes, or 0. */
export function mappingOf(call: OpenClCall): number {
  if (call.name === 'clEnqueueSVMMap') return call.args.mapped;
  return call.name === 'clEnqueueMapBuffer' || call.name === 'clEnqueueMapImage' ? call.result : 0;
}

/** A pending write whose bytes come later, with `carbonRefillTransfer`. */
export function isLateWrite(call: OpenClCall): boolean {
  if (!('ptr' in call.args) || call.args.ptr || !call.args.pending) return false;
  return call.name !== 'clEnqueueSVMMemcpy' || Boolean(call.args.dst_ptr.allocation && !call.args.src_ptr.allocation);
}

/** Where a map lies in its object. */
export function mappedRegion({ name, args }: MapCall): Access {
  if (name === 'clEnqueueSVMMap') return write(...inSvm(args.svm_ptr, args.size));
  return name === 'clEnqueueMapBuffer'
    ? write(args.buffer, bytes(args.offset, args.size))
    : write(args.image, texels(args.origin, args.region));
}

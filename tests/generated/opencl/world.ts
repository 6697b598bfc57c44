import { CL } from '@pvrcbn/native-capture/opencl';
import { ProgramWriter, type Resource } from './program-writer.js';

export type Triple = [number, number, number];

/** An object of the script and an offset in it. */
export type Address = [id: number, offset: number];

/** The bytes of a buffer or an image with all that is made from it, of an SVM allocation, or of the host. */
export interface Storage extends Resource {
  /** Where the host may use them with no map, once the device is done. */
  readonly direct?: number;
  readonly size: number;
  /** The host has no access. */
  readonly closed?: boolean;
}

/** A buffer, or else an SVM allocation or a block of the host's. */
export interface Bytes {
  readonly id: number;
  readonly size: number;
  readonly storage: Storage;
  readonly isSubBuffer?: boolean;
}

export interface Image {
  readonly id: number;
  readonly kind: number;
  readonly format: Format;
  readonly extent: Triple;
  readonly storage: Storage;
}

/** The channel order and type, and the bytes in a texel. */
type Format = readonly [number, number, number];

export const HOST_BYTES = 2048;
export const KINDS = ['1D', '1D_BUFFER', '1D_ARRAY', '2D', '2D_ARRAY', '3D'] as const;

const TYPES = {
  ...{ UNSIGNED_INT8: 1, UNSIGNED_INT16: 2, UNSIGNED_INT32: 4, SIGNED_INT8: 1, SIGNED_INT16: 2, SIGNED_INT32: 4 },
  ...{ UNORM_INT8: 1, UNORM_INT16: 2, SNORM_INT8: 1, SNORM_INT16: 2, HALF_FLOAT: 2, FLOAT: 4 },
} as const;

const FORMATS: Format[] = [
  ...Object.entries(TYPES).flatMap(([name, size]): Format[] => {
    const type = CL[`CL_${name as keyof typeof TYPES}`];
    return [
      [CL.CL_R, type, size],
      [CL.CL_A, type, size],
      [CL.CL_RGBA, type, 4 * size],
    ];
  }),
  ...[CL.CL_BGRA, CL.CL_ARGB].map((order): Format => [order, CL.CL_UNORM_INT8, 4]),
];

/** The kernels read and write unsigned integers. */
export const suitsKernels = ([, type]: Format): boolean =>
  [CL.CL_UNSIGNED_INT8, CL.CL_UNSIGNED_INT16, CL.CL_UNSIGNED_INT32].includes(type);

export const volume = ([width, height, depth]: Triple): number => width * height * depth;

/** One program's objects. All memory is given contents when it is made, since a driver's would be garbage. */
export class World extends ProgramWriter {
  buffers: Bytes[] = [];
  images: Image[] = [];
  allocations: Bytes[] = [];
  readonly #hosts: Bytes[] = [];
  /** By the kernel's number, with the line that last set each argument. */
  readonly kernels = new Map<number, { id: number; set: string[] }>();
  /** SVM that holds two pointers to other SVM. */
  table: { readonly own: Bytes; readonly ends: [Bytes, number][] } | undefined;

  get storages(): Storage[] {
    const all = [...this.buffers, ...this.images, ...this.allocations, ...this.#hosts, this.table?.own];
    return [...new Set(all.flatMap((each) => each?.storage ?? []))];
  }

  newHost(size: number): Bytes {
    const id = this.make('host', size);
    this.line('scribble', id, 0, size, this.below(1e9));
    return { id, size, storage: { size, direct: id } };
  }

  /** There are few, so that one transfer often uses what another has yet to fill. */
  host(): Bytes {
    if (this.#hosts.length < 2) this.#hosts.push(this.newHost(HOST_BYTES));
    return this.pick(this.#hosts);
  }

  /** Each gives an object that is not mapped, and shares no bytes with `other`. */
  buffer(other?: Storage, suits = (_: Bytes) => true): Bytes {
    const choices = this.buffers.filter((each) => each.storage !== other && suits(each));
    return this.unmapped(choices.length ? this.pick(choices) : this.addBuffer(true));
  }

  image(other?: Storage, suits = (_: Image) => true): Image {
    for (;;) {
      const choices = this.images.filter((each) => each.storage !== other && suits(each));
      if (choices.length) return this.unmapped(this.pick(choices));
      this.addImage();
    }
  }

  allocation(other?: Storage): Bytes {
    const choices = this.allocations.filter((each) => each.storage !== other);
    return this.unmapped(choices.length ? this.pick(choices) : this.addAllocation());
  }

  unmapped<T extends { storage: Storage }>(object: T): T {
    object.storage.mapping?.unmap();
    return object;
  }

  addBuffer(open = false): Bytes {
    const size = this.pick([256, 512, 1024, 5120]);
    const { flags, host, storage } = this.#newStorage(size, open);
    const buffer = { id: this.make('buffer', flags, size, host, 0), size, storage };
    if (!host) this.command('fill', [storage], [buffer.id, this.pattern(), 4, 0, size]);
    this.buffers.push(buffer);
    return buffer;
  }

  addImage(like?: Format): Image {
    const kind = this.below(KINDS.length);
    const name = KINDS[kind];
    const format = like ?? this.pick(this.oneIn(2) ? FORMATS : FORMATS.filter(suitsKernels));
    const sides = name === '3D' || name === '2D_ARRAY' ? 3 : name === '2D' || name === '1D_ARRAY' ? 2 : 1;
    const extent = [0, 1, 2].map((axis) => (axis < sides ? 2 + this.below(axis ? 2 : 6) : 1)) as Triple;
    const [width, height, depth] = extent;
    const parent =
      name === '1D_BUFFER' ? this.buffer(undefined, (each) => !each.isSubBuffer && !each.storage.closed) : undefined;
    const {
      flags = 0,
      host = 0,
      storage,
    } = parent ? { storage: parent.storage } : this.#newStorage(volume(extent) * format[2], false, true);
    const layers = name === '1D_ARRAY' ? height : name === '2D_ARRAY' ? depth : 0;
    const shape = [
      CL[`CL_MEM_OBJECT_IMAGE${name}`],
      width,
      name === '1D_ARRAY' ? 1 : height,
      name === '3D' ? depth : 1,
      layers,
    ];
    const id = this.make('image', flags, format[0], format[1], shape, parent?.id ?? 0, host, 0);
    this.images.push({ id, kind, format, extent, storage });
    return this.images[this.images.length - 1];
  }

  newAllocation(size: number): Bytes {
    const fine = this.oneIn(3);
    const id = this.make('svm', CL.CL_MEM_READ_WRITE | (fine ? CL.CL_MEM_SVM_FINE_GRAIN_BUFFER : 0n), size);
    const storage = { size, direct: fine ? id : undefined };
    if (fine) this.line('scribble', id, 0, size, this.below(1e9));
    else this.command('svmFill', [storage], [id, 0, this.pattern(), 4, size]);
    return { id, size, storage };
  }

  addAllocation(): Bytes {
    const allocation = this.newAllocation(this.pick([256, 512, 5120]));
    this.allocations.push(allocation);
    return allocation;
  }

  /** Three numbers, whose bytes serve as a pattern or a colour. */
  pattern(): Triple {
    return [this.below(2 ** 30), this.below(100), 0];
  }

  /** A box in an image: its origin and its size. */
  box(extent: Triple): [Triple, Triple] {
    const spans = extent.map((side) => this.span(side, 1));
    return [spans.map(([origin]) => origin) as Triple, spans.map(([, size]) => size) as Triple];
  }

  #newStorage(size: number, open: boolean, given = false): { flags: bigint; host: number; storage: Storage } {
    const closed = !open && this.oneIn(6);
    const { CL_MEM_COPY_HOST_PTR: copies, CL_MEM_USE_HOST_PTR: uses, CL_MEM_ALLOC_HOST_PTR: allocates } = CL;
    const origin = this.pick([copies, copies | allocates, uses, ...(given ? [] : [0n])]);
    const host = origin ? this.newHost(size).id : 0;
    const storage = { size, closed, direct: origin === uses && !closed ? host : undefined };
    return { flags: origin | (closed ? CL.CL_MEM_HOST_NO_ACCESS : 0n), host, storage };
  }
}

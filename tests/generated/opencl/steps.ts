import { CL } from '@pvrcbn/native-capture/opencl';
import {
  type Address,
  type Bytes,
  HOST_BYTES,
  type Image,
  KINDS,
  type Storage,
  suitsKernels,
  type Triple,
  volume,
  type World,
} from './world.js';

const ZERO: Triple = [0, 0, 0];
/** The numbers of the script's kernels. Those that paint follow, in the order of `KINDS`. */
const [STIR, CHASE, LOOK, PAINT] = [0, 1, 2, 3];
/** Every buffer and allocation has at least this many bytes. */
const LEAST = 128;

const isOpen = ({ storage }: { storage: Storage }): boolean => !storage.closed;

/** PoCL 3.1 fails or crashes when an image of a buffer is mapped, filled, copied or written by a kernel, even with no recorder. */
const hasOwnTexels = ({ kind }: Image): boolean => KINDS[kind] !== '1D_BUFFER';

type Argument = ['setObject' | 'setNumber', number] | ['setPointer', ...Address];

/** It sets only the arguments that have changed, so that a launch may depend on calls of long ago. */
function launch(w: World, number: number, resources: Storage[], given: Argument[], declared?: Address[]): void {
  const kernel = w.kernels.get(number) ?? { id: w.make('kernel', number), set: [] };
  w.kernels.set(number, kernel);
  for (const [index, [name, ...values]] of given.entries()) {
    if (kernel.set[index] !== values.join()) w.line(name, kernel.id, index, values);
    kernel.set[index] = values.join();
  }
  if (declared && kernel.set[given.length] !== declared.join()) w.line('declare', kernel.id, ...declared);
  if (declared) kernel.set[given.length] = declared.join();
  w.command('launch', resources, [kernel.id]);
}

/** A buffer, or a pointer that may lie inside an allocation. */
function words(w: World, other?: Storage): [Storage, Argument] {
  const { id, size, storage } = w.oneIn(3) ? w.allocation(other) : w.buffer(other);
  const isSvm = w.allocations.some((each) => each.id === id);
  return [storage, isSvm ? ['setPointer', id, 4 * w.below((size - LEAST) / 4 + 1)] : ['setObject', id]];
}

function stir(w: World, [target, first] = words(w), [source, second] = words(w, target)): void {
  launch(w, STIR, [target, source], [first, second, ['setNumber', w.pick([5, LEAST / 4])], ['setNumber', w.below(3)]]);
}

function transfer(w: World, reads: boolean, host = w.host(), blocks = w.oneIn(3)): void {
  const [verb, at] = [reads ? 'read' : 'write', 16 * w.below(3)];
  const run = (name: string, storage: Storage, numbers: (number | boolean | number[])[]) =>
    w.command(name, [storage, host.storage], numbers, blocks);
  const form = w.pick(['', '', 'Rect', 'Image', 'svm']);
  if (form === 'Image') {
    const { id, extent, kind, format, storage } = w.image(undefined, isOpen);
    const [origin, region] = w.box(extent);
    const row = w.oneIn(2) ? 0 : (region[0] + 1) * format[2];
    // PoCL takes the layers of an array of rows to be a row apart, whatever the slice pitch is.
    const slice = region[2] > 1 && row ? row * (region[1] + 1) : KINDS[kind] === '1D_ARRAY' ? row : 0;
    run(verb + form, storage, [id, blocks, origin, region, row, slice, host.id, at]);
    return;
  }
  const { id, size, storage } = form === 'svm' ? w.allocation() : w.buffer(undefined, isOpen);
  const [offset, count] = w.span(size, w.pick([1, 4]));
  const bytes = Math.min(count, HOST_BYTES - at);
  const ends = [
    [id, offset],
    [host.id, at],
  ];
  if (form === 'svm') run('svmCopy', storage, [blocks, ...(reads ? ends.reverse() : ends), bytes]);
  else if (!form) run(verb, storage, [id, blocks, offset, bytes, host.id, at]);
  else {
    const [origin, region] = w.box([16, 4, 2]);
    run(verb + form, storage, [
      id,
      blocks,
      origin,
      [w.below(8), w.below(2), w.below(2)],
      region,
      16,
      64,
      40,
      200,
      host.id,
      at,
    ]);
  }
}

function scribble(w: World, storage: Storage): void {
  if (!storage.direct) return;
  w.settle(w.unmapped({ storage }).storage);
  w.line('scribble', storage.direct, w.span(storage.size, 1), w.below(1e9));
}

/** Maps, and leaves the mapping open for later steps to touch. `use` reads or writes it. */
function map(
  w: World,
  storage: Storage,
  enqueue: (flags: bigint, blocks: boolean) => { unmap(): void; use(writes: boolean, all: boolean): void },
): void {
  const { CL_MAP_READ: read, CL_MAP_WRITE: write, CL_MAP_WRITE_INVALIDATE_REGION: invalidate } = CL;
  const flags = w.pick([read, write, read | write, invalidate]);
  const { unmap, use } = enqueue(flags, w.oneIn(2));
  let unwritten = flags === invalidate;
  const touch = (): void => {
    w.settle(storage);
    if (flags & read) use(false, true);
    if (flags !== read) use(true, unwritten);
    unwritten = false;
  };
  storage.mapping = {
    touch,
    unmap() {
      if (unwritten || w.oneIn(2)) touch();
      storage.mapping = undefined;
      unmap();
    },
  };
  if (w.oneIn(2)) touch();
  if (w.oneIn(3)) storage.mapping.unmap();
}

const useBytes =
  (w: World, [id, offset]: Address, size: number) =>
  (writes: boolean, all: boolean) => {
    const [from, count] = all ? [0, size] : w.span(size, 1);
    w.line(writes ? 'scribble' : 'print', id, offset + from, count, ...(writes ? [w.below(1e9)] : []));
  };

function mapBuffer(w: World, { id, size, storage } = w.buffer(undefined, isOpen)): void {
  map(w, storage, (flags, blocks) => {
    const [mapping, [offset, count]] = [w.freshId(), w.span(size)];
    w.command('map', [storage], [mapping, id, blocks, flags, offset, count], blocks);
    return { unmap: () => w.command('unmap', [storage], [id, mapping]), use: useBytes(w, [mapping, 0], count) };
  });
}

/** Reads all of an object into memory of its own, and prints it. */
export function observe(w: World, object: Bytes | Image): void {
  const { id, storage } = w.unmapped(object);
  const size = 'extent' in object ? volume(object.extent) * object.format[2] : object.size;
  const { id: host, storage: own } = w.newHost(size);
  const blocks = w.oneIn(2);
  if (storage.closed) {
    const copy = w.make('buffer', 0, size, 0, 0);
    if ('extent' in object) w.command('imageToBuffer', [storage, own], [id, copy, ZERO, object.extent, 0]);
    else w.command('copy', [storage, own], [id, copy, 0, 0, size]);
    w.command('read', [own], [copy, blocks, 0, size, host, 0], blocks);
    w.line('releaseMemory', copy);
  } else if ('extent' in object) {
    w.command('readImage', [storage, own], [id, blocks, ZERO, object.extent, 0, 0, host, 0], blocks);
  } else if (w.allocations.includes(object)) {
    w.command('svmCopy', [storage, own], [blocks, host, 0, id, 0, size], blocks);
  } else {
    w.command('read', [storage, own], [id, blocks, 0, size, host, 0], blocks);
  }
  w.settle(own);
  w.line('print', host, 0, size);
}

function link(w: World): NonNullable<World['table']> {
  const own = w.table?.own ?? w.newAllocation(16);
  const target = w.allocation();
  const ends = [target, w.allocation(target.storage)].map((each): [Bytes, number] => [each, 4 * w.below(16)]);
  const way = own.storage.direct ? 'direct' : w.pick(['map', 'copy']);
  const place = way === 'copy' ? w.newHost(16).id : own.id;
  if (way === 'direct') w.settle(own.storage);
  if (way === 'map') w.command('svmMap', [own.storage], [true, CL.CL_MAP_WRITE, own.id, 0, 16], true);
  for (const [at, [{ id }, offset]] of ends.entries()) w.line('link', place, 8 * at, id, offset);
  if (way === 'map') w.command('svmUnmap', [own.storage], [own.id, 0]);
  if (way === 'copy') w.command('svmCopy', [own.storage], [false, own.id, 0, place, 0, 16]);
  w.table = { own, ends };
  return w.table;
}

function releaseObject(w: World, object: Bytes | Image): void {
  w.unmapped(object);
  w.buffers = w.buffers.filter((each) => each !== object);
  w.images = w.images.filter((each) => each !== object);
  w.line('releaseMemory', object.id);
  // An argument that names it can be neither used nor cloned.
  for (const [number, { id, set }] of w.kernels) {
    if (!set.includes(`${object.id}`)) continue;
    w.line('releaseKernel', id);
    w.kernels.delete(number);
  }
}

/** Each is valid in any state, so that a program stays valid as it loses steps. The number is its weight. */
export const STEPS = {
  buffer: [(w) => w.addBuffer(), 2],
  image: [(w) => w.addImage(), 2],
  queue: [(w) => w.queues.length < 3 && w.addQueue(), 3],
  subBuffer: [
    (w) => {
      const { id, size, storage } = w.buffer(undefined, ({ isSubBuffer }) => !isSubBuffer);
      const [origin, count] = w.span(size, LEAST);
      w.buffers.push({ id: w.make('subBuffer', id, origin, count), size: count, storage, isSubBuffer: true });
    },
    2,
  ],
  bufferOverSvm: [
    (w) => {
      const { id, size, storage } = w.allocation();
      const [origin, count] = w.span(size, 2 * LEAST);
      w.buffers.push({ id: w.make('buffer', CL.CL_MEM_USE_HOST_PTR, count, id, origin), size: count, storage });
    },
    1,
  ],
  write: [(w) => transfer(w, false), 4],
  read: [(w) => transfer(w, true), 3],
  forward: [
    (w) => {
      const host = w.host();
      if (w.oneIn(2)) w.gate();
      for (const reads of [true, false]) transfer(w, reads, host, false);
    },
    3,
  ],
  fillLate: [
    (w) => {
      const [host, { id, storage }] = [w.host(), w.buffer(undefined, isOpen)];
      w.settle(host.storage);
      if (!w.gate()) return;
      w.command('write', [storage, host.storage], [id, false, 0, LEAST, host.id, 0]);
      w.line('scribble', host.id, 0, LEAST, w.below(1e9));
    },
    1,
  ],
  throughSvm: [
    (w) => {
      const { id, storage } = w.allocation();
      const [buffer, reads] = [w.buffer(storage, isOpen), w.oneIn(2)];
      if (storage.direct)
        w.command(reads ? 'read' : 'write', [storage, buffer.storage], [buffer.id, reads, 0, LEAST, id, 8], reads);
    },
    1,
  ],
  scribble: [
    (w) => scribble(w, w.pick([w.host().storage, ...w.storages.filter((each) => each !== w.table?.own.storage)])),
    5,
  ],
  print: [
    (w) => {
      const { id, storage, size } = w.host();
      w.settle(storage);
      w.line('print', id, 0, size);
    },
    1,
  ],
  fill: [
    (w) => {
      const unit = w.pick([1, 4, 16]);
      const isSvm = w.oneIn(3);
      const { id, size, storage } = isSvm ? w.allocation() : w.buffer();
      const [offset, count] = w.span(size, unit);
      if (isSvm) w.command('svmFill', [storage], [id, offset, w.pattern(), unit, count]);
      else w.command('fill', [storage], [id, w.pattern(), unit, offset, count]);
    },
    2,
  ],
  copy: [
    (w) => {
      const isSvm = w.oneIn(3);
      const from = isSvm ? w.allocation() : w.buffer();
      const to = isSvm ? w.allocation(from.storage) : w.buffer(from.storage);
      const [, size] = w.span(Math.min(from.size, to.size), 1);
      const [source, target] = [from, to].map((each) => w.below(each.size - size + 1));
      const [origin, region] = w.box([16, 4, 2]);
      const both = [from.storage, to.storage];
      if (isSvm) w.command('svmCopy', both, [false, to.id, target, from.id, source, size]);
      else if (w.oneIn(3) && !from.isSubBuffer && !to.isSubBuffer)
        w.command('copyRect', both, [from.id, to.id, origin, ZERO, region, 16, 64, 16, 64]);
      else w.command('copy', both, [from.id, to.id, source, target, size]);
    },
    3,
  ],
  imageCommand: [
    (w) => {
      const name = w.pick(['fillImage', 'copyImage', 'imageToBuffer', 'bufferToImage']);
      const { id, extent, format, storage } = w.image(undefined, hasOwnTexels);
      const [origin, region] = w.box(extent);
      if (name === 'fillImage') return w.command(name, [storage], [id, w.pattern(), origin, region]);
      if (name === 'copyImage') {
        const to =
          w.images.find((each) => each.format === format && each.storage !== storage && hasOwnTexels(each)) ??
          w.addImage(format);
        const fits = region.map((side, axis) => Math.min(side, to.extent[axis]));
        return hasOwnTexels(to) && w.command(name, [storage, w.unmapped(to).storage], [id, to.id, origin, ZERO, fits]);
      }
      // PoCL 3.1 crashes on a sub-buffer in a copy of a rectangle, and these count as such.
      const buffer = w.buffer(storage, ({ isSubBuffer }) => !isSubBuffer);
      if (volume(region) * format[2] + 16 > buffer.size) return;
      const numbers =
        name === 'imageToBuffer' ? [id, buffer.id, origin, region, 16] : [buffer.id, id, 16, origin, region];
      return w.command(name, [storage, buffer.storage], numbers);
    },
    4,
  ],
  stir: [(w) => stir(w), 8],
  stirMapped: [
    (w) => {
      const source = w.buffer(undefined, isOpen);
      const target = words(w, source.storage);
      mapBuffer(w, source);
      source.storage.mapping?.touch();
      stir(w, target, [source.storage, ['setObject', source.id]]);
    },
    1,
  ],
  paint: [
    (w) => {
      const { id, kind, extent, storage } = w.image(
        undefined,
        (each) => suitsKernels(each.format) && hasOwnTexels(each),
      );
      const [source, argument] = words(w, storage);
      const sides = extent.map((side): Argument => ['setNumber', 1 + w.below(side)]);
      launch(w, PAINT + kind, [storage, source], [['setObject', id], argument, ...sides]);
    },
    3,
  ],
  look: [
    (w) => {
      const image = w.images.find(({ kind, format }) => KINDS[kind] === '2D' && suitsKernels(format));
      if (!image) return;
      const [target, argument] = words(w);
      const sampler = w.make('sampler', w.pick([CL.CL_ADDRESS_CLAMP_TO_EDGE, CL.CL_ADDRESS_CLAMP]));
      launch(
        w,
        LOOK,
        [target, w.unmapped(image).storage],
        [argument, ['setObject', image.id], ['setObject', sampler], ['setNumber', 20]],
      );
    },
    2,
  ],
  link: [link, 1],
  chase: [
    (w) => {
      const { own, ends } = w.table?.ends.every(([end]) => w.allocations.includes(end)) ? w.table : link(w);
      const resources = [own, ...ends.map(([end]) => w.unmapped(end))].map(({ storage }) => storage);
      const declared = ends.map(([{ id }, offset]): Address => [id, offset]);
      launch(
        w,
        CHASE,
        resources,
        [
          ['setPointer', own.id, 0],
          ['setNumber', 16],
          ['setNumber', w.below(3)],
        ],
        declared,
      );
    },
    3,
  ],
  clone: [
    (w) => {
      const kernel = w.pick([...w.kernels.values()]);
      if (!kernel) return;
      const original = kernel.id;
      kernel.id = w.make('clone', original);
      w.line('releaseKernel', original);
    },
    1,
  ],
  mapBuffer: [(w) => mapBuffer(w), 3],
  mapSvm: [
    (w) => {
      const { id, size, storage } = w.allocation();
      map(w, storage, (flags, blocks) => {
        const [offset, count] = w.span(size);
        w.command('svmMap', [storage], [blocks, flags, id, offset, count], blocks);
        return { unmap: () => w.command('svmUnmap', [storage], [id, offset]), use: useBytes(w, [id, offset], count) };
      });
    },
    2,
  ],
  mapImage: [
    (w) => {
      const { id, extent, format, kind, storage } = w.image(undefined, (each) => isOpen(each) && hasOwnTexels(each));
      map(w, storage, (flags, blocks) => {
        const [mapping, [origin, region]] = [w.freshId(), w.box(extent)];
        w.command('mapImage', [storage], [mapping, id, blocks, flags, origin, region], blocks);
        const rows = KINDS[kind] === '1D_ARRAY' ? [1, region[1]] : region.slice(1);
        const use = (writes: boolean, all: boolean): void => {
          const box = [(all ? region[0] : 1) * format[2], ...rows];
          if (writes) w.line('scribbleRows', w.below(1e9), mapping, box);
          else w.line('printRows', mapping, box);
        };
        return { unmap: () => w.command('unmap', [storage], [id, mapping]), use };
      });
    },
    2,
  ],
  touchMappings: [(w) => w.storages.map(({ mapping }) => mapping?.touch()), 2],
  order: [
    (w) => {
      const name = w.pick(['marker', 'barrier', 'migrate', 'svmMigrate']);
      const { id, storage } = name === 'svmMigrate' ? w.allocation() : w.buffer();
      w.command(name, w.oneIn(2) || /igrate/.test(name) ? [storage] : [], [id, 0]);
    },
    2,
  ],
  hold: [
    (w) => {
      w.gate();
      stir(w);
    },
    4,
  ],
  set: [(w) => w.setUserEvents(() => w.oneIn(2)), 2],
  observe: [(w) => observe(w, w.pick([w.buffer(), ...w.buffers, ...w.images, ...w.allocations])), 2],
  retain: [
    (w) => {
      const buffer = w.buffer();
      w.line('retainMemory', buffer.id);
      w.buffers.push({ ...buffer });
    },
    1,
  ],
  release: [(w) => releaseObject(w, w.pick([w.buffer(), ...w.images])), 2],
  releaseQueue: [
    (w) => w.queues.length && w.line('releaseQueue', w.queues.splice(w.below(w.queues.length), 1)[0].id),
    1,
  ],
  free: [
    (w) => {
      const allocation = w.allocation();
      const { id, storage } = allocation;
      const over = [...w.images, ...w.buffers].filter((each) => each.storage === storage);
      for (const object of over) releaseObject(w, object);
      w.allocations = w.allocations.filter((each) => each !== allocation);
      if (!over.length && w.oneIn(2)) return w.command('svmFree', [storage], [id]);
      w.settle(storage);
      return w.line('freeSvm', id);
    },
    2,
  ],
} satisfies Record<string, [(w: World) => unknown, number]>;

export type StepName = keyof typeof STEPS;

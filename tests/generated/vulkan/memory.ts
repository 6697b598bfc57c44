import { type Arguments, Sum, type Variable, WHOLE_SIZE } from './encode-call.js';
import { VulkanObject, type World } from './world.js';

/** In the order of tests/programs/discrete-driver. Lavapipe has one type, which serves as all three. */
const MEMORY_TYPES = ['deviceLocal', 'coherent', 'cached'] as const;
export type MemoryType = (typeof MEMORY_TYPES)[number];

/** Resources start at multiples of this many bytes, and buffers end at one. */
export const GRANULE = 256;
export const roundUp = (size: number, unit = GRANULE) => Math.ceil(size / unit) * unit;
const HEAP_SIZE = 32768;

export interface MemoryOptions {
  readonly type?: MemoryType;
  readonly addressable?: boolean;
  readonly pNext?: Arguments;
}

export class Memory extends VulkanObject {
  readonly memoryType: MemoryType;
  readonly addressable: boolean;
  readonly placements: Placement[] = [];
  /** The granules whose bytes a buffer may read. */
  readonly defined = new Set<number>();
  /** Who shares it: several buffers and images, or the pages of sparse buffers. */
  sharedBy?: 'resources' | 'pages';
  #mapping?: { pointer: Variable; offset: number };
  /** The host's own memory, which this one imports. */
  imported?: Variable;

  constructor(world: World, allocationSize: unknown, options: MemoryOptions = {}) {
    super(world, 'Memory');
    const { type = world.dice.pick(MEMORY_TYPES), addressable = false, pNext } = options;
    [this.memoryType, this.addressable] = [type, addressable];
    const pAllocateInfo = {
      allocationSize,
      memoryTypeIndex: world.platform.discrete ? MEMORY_TYPES.indexOf(type) : 0,
      pNext: addressable ? { $: 'VkMemoryAllocateFlagsInfo', flags: 'DEVICE_ADDRESS', pNext } : pNext,
    };
    world.vk('vkAllocateMemory', { pAllocateInfo, pMemory: this });
  }

  get hostVisible(): boolean {
    return this.memoryType !== 'deviceLocal';
  }

  /** Gives the host's pointer to the byte at `offset`, which is a multiple of the granule. */
  map(offset: number): Sum {
    const { world } = this;
    if (this.imported) return new Sum(this.imported, offset);
    if (this.#mapping && this.#mapping.offset > offset) this.#unmap();
    if (!this.#mapping) {
      this.#mapping = { pointer: world.script.variable('mapping'), offset: world.dice.oneIn(2) ? 0 : offset };
      world.vk('vkMapMemory', {
        memory: this,
        offset: this.#mapping.offset,
        size: WHOLE_SIZE,
        ppData: this.#mapping.pointer,
      });
    }
    return new Sum(this.#mapping.pointer, offset - this.#mapping.offset);
  }

  /** Lets the host at a placement's bytes, once the device has done with them. The mapping may stay. */
  access(placement: Placement, use: (start: Sum) => void): void {
    const { world } = this;
    const cached = this.memoryType === 'cached';
    for (const other of this.placements)
      if (cached || other.overlaps(placement)) world.submissions.settle(other.resource);
    const start = this.map(placement.offset);
    const pMemoryRanges = [{ memory: this, offset: placement.offset, size: WHOLE_SIZE }];
    if (cached) world.vk('vkInvalidateMappedMemoryRanges', { pMemoryRanges });
    use(start);
    if (cached) world.vk('vkFlushMappedMemoryRanges', { pMemoryRanges });
    if (world.dice.oneIn(3)) this.#unmap();
  }

  override emitDestroy(): void {
    this.world.vk('vkFreeMemory', { memory: this });
  }

  #unmap(): void {
    if (this.#mapping) this.world.vk('vkUnmapMemory', { memory: this });
    this.#mapping = undefined;
  }
}

/** Which queue family may use a resource. */
export interface Ownership {
  /** Undefined for one that all may use. */
  family?: number;
  /** Released to this family, which has yet to acquire it. */
  released?: number;
  /** Another device has it. */
  away?: boolean;
}

/** A buffer or an image. */
export abstract class Resource extends VulkanObject {
  placements: Placement[] = [];
  ownership: Ownership = {};
  /** The same memory as another device sees it. */
  partner?: Resource;

  /** Its part of a barrier that moves it between queue families. */
  abstract transferBarriers(): { buffers?: Arguments[]; images?: Arguments[] };

  /** Another resource has written over its memory. */
  lose(): void {}

  /** Takes its memory from the resources that alias it. */
  abstract claim(): void;

  /** The members of a create info that say which families may use it. */
  protected sharing(exclusive: boolean): Arguments {
    const families = this.device.queues.map(({ family }) => family);
    if (!exclusive && families.length > 1) return { sharingMode: 'CONCURRENT', pQueueFamilyIndices: families };
    this.ownership.family = 0;
    return {};
  }
}

/** Where a resource lies. For an image, `size` may be more than it needs. */
export class Placement {
  constructor(
    readonly resource: Resource,
    readonly memory: Memory,
    readonly offset: number,
    readonly size: number,
  ) {
    memory.placements.push(this);
  }

  get granules(): number[] {
    return Array.from({ length: this.size / GRANULE }, (_, index) => this.offset / GRANULE + index);
  }

  overlaps({ memory, offset, size }: Pick<Placement, 'memory' | 'offset' | 'size'>): boolean {
    return memory === this.memory && offset < this.offset + this.size && this.offset < offset + size;
  }
}

/** A place in a heap for `size` bytes, which often aliases another. With none, the resource gets memory of its own. */
export function placeInHeap(world: World, size: number, fits: (memory: Memory) => boolean = () => true) {
  const { dice } = world;
  if (world.inTail || size > HEAP_SIZE / 2 || dice.oneIn(2)) return undefined;
  const memory =
    world.any(Memory, ({ sharedBy }) => sharedBy === 'resources') ??
    Object.assign(new Memory(world, HEAP_SIZE, { addressable: dice.oneIn(2) }), { sharedBy: 'resources' as const });
  const near = dice.pick(memory.placements);
  const offset = near
    ? dice.pick([near.offset, near.offset + GRANULE, near.offset + near.size, near.offset + near.size])
    : 0;
  const place = { memory, offset, size };
  const aliases = memory.placements.some((other) => other.resource.alive && other.overlaps(place));
  return offset + size <= HEAP_SIZE && fits(memory) && !(aliases && world.openRecordings) ? place : undefined;
}

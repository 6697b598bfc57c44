import { type Arguments, Sum, type Variable, WHOLE_SIZE } from './encode-call.js';
import { GRANULE, Memory, type MemoryOptions, Placement, placeInHeap, Resource } from './memory.js';
import type { World } from './world.js';

const USAGES = ['TRANSFER_SRC', 'TRANSFER_DST', 'UNIFORM_BUFFER', 'UNIFORM_TEXEL_BUFFER', 'VERTEX_BUFFER'];

/** A buffer, or the part of a sparse buffer that lies at the start of one page. Shaders may store to any. */
export class Buffer extends Resource {
  /** Where its bytes start in the VkBuffer. */
  base = 0;
  #address?: Variable;

  constructor(
    world: World,
    readonly size: number,
    readonly usage: string[],
    id?: number,
  ) {
    super(world, 'Buffer', id);
  }

  get placement(): Placement {
    return this.placements[0];
  }

  get defined(): boolean {
    return this.placement?.granules.every((granule) => this.placement.memory.defined.has(granule)) ?? false;
  }

  override get usable(): boolean {
    return super.usable && this.defined && !this.ownership.away;
  }

  get address(): Sum {
    if (!this.#address) {
      this.#address = this.world.script.variable('address');
      this.world.vk('vkGetBufferDeviceAddress', { pInfo: { buffer: this } }, { into: this.#address });
    }
    return new Sum(this.#address, this.base);
  }

  can(...usages: string[]): boolean {
    return usages.every((usage) => this.usage.includes(usage));
  }

  /** A page may come to alias another after a command was recorded, so two pages never count as apart. */
  apartFrom(other: Buffer): boolean {
    if (!other.placement) return this.placement.memory.sharedBy !== 'pages';
    const pages = [this, other].every(({ placement }) => placement.memory.sharedBy === 'pages');
    return !pages && !this.placement.overlaps(other.placement);
  }

  createHandle(exclusive: boolean, more: Arguments = {}): this {
    this.create({ size: this.size, usage: this.usage, ...this.sharing(exclusive), ...more });
    this.world.vk('vkGetBufferMemoryRequirements', { buffer: this, pMemoryRequirements: {} });
    return this;
  }

  bind(memory: Memory, memoryOffset = 0): this {
    const binding = { buffer: this, memory, memoryOffset };
    if (this.world.dice.oneIn(2)) this.world.vk('vkBindBufferMemory', binding);
    else this.world.vk('vkBindBufferMemory2', { pBindInfos: [binding] });
    this.placements = [new Placement(this, memory, memoryOffset, this.size)];
    this.needs.push(memory);
    return this;
  }

  claim(): void {
    const { placement } = this;
    for (const other of placement.memory.placements) if (other.overlaps(placement)) other.resource.lose();
    for (const granule of placement.granules) placement.memory.defined.add(granule);
  }

  /** From the host. `mask` is applied to each word. */
  write(offset = 0, size = this.size, mask = 0xffffffff): void {
    const { world, placement } = this;
    placement.memory.access(placement, (start) =>
      world.lines.host('writePattern', [new Sum(start, offset), size, world.dice.word(), mask]),
    );
  }

  transferBarriers() {
    return { buffers: [{ buffer: this, size: WHOLE_SIZE }] };
  }
}

export function bufferUsage({ dice }: World, required: readonly string[]): string[] {
  return [...new Set(['STORAGE_BUFFER', ...required, ...USAGES.filter(() => !dice.oneIn(4))])];
}

/** With memory of its own, whose contents count as defined: the caller must write them. */
export function ownBuffer<T extends Buffer>(
  buffer: T,
  options: MemoryOptions = {},
  exclusive = buffer.world.dice.oneIn(2),
): T {
  const { world, size } = buffer;
  buffer.createHandle(exclusive);
  const pNext = world.dice.oneIn(4) ? { $: 'VkMemoryDedicatedAllocateInfo', buffer } : undefined;
  const memory = new Memory(world, size, { addressable: buffer.can('SHADER_DEVICE_ADDRESS'), pNext, ...options });
  memory.reserved = buffer.reserved;
  buffer.bind(memory).claim();
  return buffer;
}

/** Returns whether it still has to be written. One that lies where others lay may take over their bytes. */
export function placeBuffer(world: World, required: readonly string[], size = GRANULE * (1 + world.dice.below(4))) {
  const buffer = new Buffer(world, size, bufferUsage(world, required));
  const place = placeInHeap(world, size, (memory) => memory.addressable || !buffer.can('SHADER_DEVICE_ADDRESS'));
  if (!place) return { buffer: ownBuffer(buffer), written: false };
  buffer.createHandle(false).bind(place.memory, place.offset);
  return { buffer, written: buffer.defined };
}

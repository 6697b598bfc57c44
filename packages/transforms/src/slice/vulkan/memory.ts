import type { Interval } from '../../core/interval-map.js';
import { ByteContents } from '../byte-contents.js';
import type { Step } from '../step.js';
import { type BoundRange, BoundRanges } from './bound-ranges.js';
import type { Image, ImageContents } from './image.js';
import { VulkanObject } from './objects.js';
import { SetupWriter } from './setup-writer.js';

export interface MemoryRange extends Interval {
  readonly memory: Memory;
}

export class Memory extends VulkanObject {
  typeIndex = 0;
  hostVisible = false;
  isProtected = false;
  /** Only the resource that it was allocated for may be bound to it. */
  dedicated = false;
  /** Another device or process may reach it. */
  external = false;
  /** Its buffers may have addresses. */
  addressable = false;
  readonly contents: ByteContents = new ByteContents(this.tracker, this, (setup, offset, bytes) =>
    setup.local(SetupWriter).hostWrite(this, offset, bytes),
  );
  readonly images = new Set<Image>();
  /** The texels of images that may share them with a later alias, by where and how they lie. */
  readonly aliasable = new Map<string, ImageContents>();
  /** The offsets at which planes of disjoint images lie, or lay, that other images may alias. */
  readonly aliasablePlanes = new Set<number>();

  override die(order: number): void {
    super.die(order);
    this.contents.clear();
    this.aliasable.clear();
  }
}

export class Buffer extends VulkanObject {
  size = 0;
  /** Set once the program has asked for it. */
  address: bigint | undefined;
  sparse = false;
  readonly bound = new BoundRanges();

  /** Where some of its bytes lie. `size` may run past the end, as VK_WHOLE_SIZE does. */
  ranges(offset: number | bigint = 0, size: number | bigint = this.size): BoundRange[] {
    return this.bound.within(Number(offset), Math.min(this.size, Number(offset) + Number(size)));
  }

  /** The memory past its end that a stated size reaches. A driver may well read and write there. */
  overrun(offset: number | bigint = 0, size: number | bigint = 0): MemoryRange | undefined {
    const [from, to] = [Number(offset), Number(offset) + Number(size)];
    const [last] = to > this.size && Number.isSafeInteger(to) && !this.sparse ? this.ranges() : [];
    if (!last) return undefined;
    const { memory, begin } = last;
    return { memory, begin: begin + Math.max(from, this.size), end: Math.min(begin + to, memory.contents.size) };
  }

  /** The sparse binds that put those bytes there. */
  binds(offset: number | bigint = 0, size: number | bigint = this.size): Step[] {
    return this.sparse ? this.bound.binds(Number(offset), Number(offset) + Number(size)) : [];
  }
}

export class BufferView extends VulkanObject {
  buffer: Buffer | undefined;
  offset = 0;
  size = 0;
}

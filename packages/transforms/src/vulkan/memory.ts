import { ByteContents } from '../state/byte-contents.js';
import { type Interval, IntervalMap } from '../state/interval-map.js';
import type { Image, ImageContents } from './image.js';
import { VulkanObject } from './objects.js';
import { SetupWriter } from './setup-writer.js';

export interface MemoryRange extends Interval {
  readonly memory: Memory;
}

export class Memory extends VulkanObject {
  hostVisible = false;
  readonly contents: ByteContents = new ByteContents(this.tracker, this, (setup, offset, bytes) =>
    setup.local(SetupWriter).hostWrite(this, offset, bytes),
  );
  readonly images = new Set<Image>();
  /** The texels of images that may share them with a later twin, by where and how they lie. */
  readonly aliasable = new Map<string, ImageContents>();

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
  /** A byte lies `shift` further on in its memory. Only a sparse buffer has more than one binding. */
  readonly #bindings = new IntervalMap<{ memory: Memory; shift: number }>();

  bind(offset: number, size: number, memory: Memory | undefined, memoryOffset: number): void {
    if (memory) this.#bindings.set(offset, offset + size, { memory, shift: memoryOffset - offset });
    else this.#bindings.delete(offset, offset + size);
  }

  /** Where some of its bytes lie. `size` may run past the end, as VK_WHOLE_SIZE does. */
  ranges(
    offset: number | bigint = 0,
    size: number | bigint = this.size,
  ): (MemoryRange & { readonly offset: number })[] {
    const from = Number(offset);
    return this.#bindings
      .within(from, Math.min(this.size, from + Number(size)))
      .filter(({ value }) => value.memory.alive)
      .map(({ begin, end, value: { memory, shift } }) => ({
        memory,
        begin: begin + shift,
        end: end + shift,
        offset: begin,
      }));
  }
}

export class BufferView extends VulkanObject {
  buffer: Buffer | undefined;
  offset = 0;
  size = 0;
}

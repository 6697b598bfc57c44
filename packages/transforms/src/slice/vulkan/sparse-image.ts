import {
  VK,
  type VkSparseImageMemoryBind,
  type VkSparseImageMemoryRequirements,
  type VkSparseMemoryBind,
} from '@pvrcbn/native-capture/vulkan';
import type { Box } from '../../core/box.js';
import type { Step } from '../step.js';
import { BoundRanges } from './bound-ranges.js';
import type { Image } from './image.js';
import type { Memory, MemoryRange } from './memory.js';

/** One sparse image block that has been bound or unbound. */
export interface SparseBlock {
  /** Cut to the subresource's size. */
  readonly box: Box;
  readonly bind: Step;
  readonly place: MemoryRange | undefined;
}

type Shape = readonly [width: number, height: number, depth: number];

const STANDARD_BLOCK_SIZE = 2 ** 16;

/** The memory behind a sparse image. Contents stay with the memory when it is unbound, or bound elsewhere. */
export class SparseImage {
  requirements: readonly VkSparseImageMemoryRequirements[] = [];
  /** In bytes. */
  blockSize = STANDARD_BLOCK_SIZE;
  readonly opaque = new BoundRanges();
  readonly #metadata = new BoundRanges();
  /** By subresource number, and then by the block's coordinates. */
  readonly #blocks = new Map<number, Map<string, SparseBlock>>();
  /** An opaque bind has gone beyond the mip tails, so any texel may lie in one. */
  #opaqueThroughout = false;

  constructor(private readonly image: Image) {}

  bindOpaque(given: VkSparseMemoryBind, memory: Memory | undefined, bind: Step): void {
    const [offset, size] = [Number(given.resourceOffset), Number(given.size)];
    const metadata = given.flags & VK.VK_SPARSE_MEMORY_BIND_METADATA_BIT;
    (metadata ? this.#metadata : this.opaque).set(offset, size, memory, Number(given.memoryOffset), bind);
    this.#opaqueThroughout ||= !metadata && !this.requirements.some((each) => isInTail(each, offset, size));
  }

  bindBlocks(given: VkSparseImageMemoryBind, memory: Memory | undefined, bind: Step): void {
    const { subresource, offset, extent } = given;
    const range = { ...subresource, baseArrayLayer: subresource.arrayLayer, layerCount: 1 };
    for (const each of this.image.subresources(range)) {
      const blocks = this.#blocks.get(each) ?? new Map<string, SparseBlock>();
      this.#blocks.set(each, blocks);
      const far = [offset.x + extent.width, offset.y + extent.height, offset.z + extent.depth] as const;
      let begin = Number(given.memoryOffset);
      for (const box of this.#boxesIn(each, [offset.x, offset.y, offset.z, ...far])) {
        blocks.set(keyOf(box), { box, bind, place: memory && { memory, begin, end: begin + this.blockSize } });
        begin += this.blockSize;
      }
    }
  }

  blocks(subresource: number, box?: Box): SparseBlock[] {
    const blocks = this.#blocks.get(subresource);
    if (!blocks || !box) return [...(blocks?.values() ?? [])];
    return [...this.#boxesIn(subresource, box)].flatMap((each) => blocks.get(keyOf(each)) ?? []);
  }

  /** Whether texels of a subresource may lie in the memory of opaque binds. */
  isOpaque(subresource: number): boolean {
    const { block, mip } = this.image.partAt(subresource);
    return this.#opaqueThroughout || mip >= (this.#requirementsOf(block.aspect)?.imageMipTailFirstLod ?? 0);
  }

  /** Any use of the image may depend on these, a change of layout too. */
  opaqueBinds(): Step[] {
    return [...this.opaque.binds(), ...this.#metadata.binds()];
  }

  /** All the binds that are still in force. */
  binds(): Step[] {
    const blocks = [...this.#blocks.values()].flatMap((each) => [...each.values()]);
    return [...this.opaqueBinds(), ...blocks.map(({ bind }) => bind)];
  }

  #requirementsOf(aspect: number): VkSparseImageMemoryRequirements | undefined {
    return this.requirements.find(({ formatProperties }) => formatProperties.aspectMask & aspect);
  }

  /** The blocks that a box touches, in the order in which a bind gives them memory. */
  *#boxesIn(subresource: number, box: Box): Iterable<Box> {
    const { extent } = this.image.partAt(subresource);
    const [width, height, depth] = this.#shapeOf(subresource);
    const starts = (axis: number, step: number, size: number): number[] => {
      const first = Math.max(0, Math.floor(box[axis] / step));
      const count = Math.ceil(Math.min(box[axis + 3], size) / step) - first;
      return Array.from({ length: Math.max(0, count) }, (_, at) => (first + at) * step);
    };
    for (const z of starts(2, depth, extent.depth)) {
      for (const y of starts(1, height, extent.height)) {
        for (const x of starts(0, width, extent.width)) {
          const [right, bottom] = [Math.min(x + width, extent.width), Math.min(y + height, extent.height)];
          yield [x, y, z, right, bottom, Math.min(z + depth, extent.depth)];
        }
      }
    }
  }

  /** A program that did not ask relies on the standard sparse image block shapes. */
  #shapeOf(subresource: number): Shape {
    const { block } = this.image.partAt(subresource);
    const told = this.#requirementsOf(block.aspect)?.formatProperties.imageGranularity;
    if (told?.width && told.height && told.depth) return [told.width, told.height, told.depth];
    const { imageType, samples } = this.image.info;
    const [texels, split] = [Math.floor(Math.log2(STANDARD_BLOCK_SIZE / block.size)), Math.log2(samples || 1)];
    const [x, y, z] =
      imageType === VK.VK_IMAGE_TYPE_3D
        ? [Math.ceil(texels / 3), Math.floor((texels + 1) / 3), Math.floor(texels / 3)]
        : [Math.ceil(texels / 2) - Math.ceil(split / 2), Math.floor(texels / 2) - Math.floor(split / 2), 0];
    return [2 ** x * block.width, 2 ** y * block.height, 2 ** z];
  }
}

const keyOf = ([x, y, z]: Box): string => `${x} ${y} ${z}`;

function isInTail(tail: VkSparseImageMemoryRequirements, offset: number, size: number): boolean {
  const from = offset - Number(tail.imageMipTailOffset);
  const single = tail.formatProperties.flags & VK.VK_SPARSE_IMAGE_FORMAT_SINGLE_MIPTAIL_BIT || !tail.imageMipTailStride;
  return from >= 0 && (single ? from : from % Number(tail.imageMipTailStride)) + size <= tail.imageMipTailSize;
}

import { type AspectBlock, internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import {
  VK,
  type VkExtent3D,
  type VkImageCreateInfo,
  type VkImageSubresourceLayers,
  type VkImageSubresourceRange,
  type VkOffset3D,
} from '@pvrcbn/native-capture/vulkan';
import type { Box } from '../../core/box.js';
import { BoxContents } from '../box-contents.js';
import { MadeStep, Step } from '../step.js';
import { Written } from '../written.js';
import { ALL_BITS } from './all-bits.js';
import type { Memory, MemoryRange } from './memory.js';
import { allocatesLazily, type Queue, VulkanObject } from './objects.js';
import { RowPadding } from './row-padding.js';
import { SetupWriter } from './setup-writer.js';
import { SparseImage } from './sparse-image.js';
import type { Fence, Semaphore } from './sync-objects.js';

export type ImageInfo = Pick<
  VkImageCreateInfo,
  | 'flags'
  | 'imageType'
  | 'format'
  | 'extent'
  | 'mipLevels'
  | 'arrayLayers'
  | 'samples'
  | 'tiling'
  | 'usage'
  | 'initialLayout'
>;
export type Subresources = VkImageSubresourceRange | VkImageSubresourceLayers;
/** By subresource number. An image's array is replaced, never changed, so steps can keep it. */
export type Layouts = readonly number[];
export interface Arrangement {
  layouts: Layouts;
  /** Leaves the undefined layout. That may write all of the memory, so it must come where the program did it. */
  firstTransition?: Step;
  /** By subresource: when it was first given a layout, in the order of steps. */
  definedAt?: number[];
}
/** By subresource number. Images that alias each other share one. */
export type ImageContents = Map<number, BoxContents>;

const UNKNOWN_FORMAT: AspectBlock[] = [{ aspect: 1, size: 16, width: 1, height: 1, divisors: [1, 1] }];
/** For an image that came from a swapchain which is not known. */
const NO_TEXELS: ImageInfo = {
  flags: 0,
  imageType: 0,
  format: 0,
  extent: { width: 0, height: 0, depth: 0 },
  mipLevels: 0,
  arrayLayers: 0,
  samples: 1,
  tiling: 0,
  usage: 0,
  initialLayout: 0,
};
const NOT_COPYABLE = VK.VK_IMAGE_CREATE_PROTECTED_BIT | VK.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT;
/** By the size of a texel: a format through which a shader sees its bits unchanged. */
export const INTEGER_FORMATS: Readonly<Record<number, number>> = {
  1: VK.VK_FORMAT_R8_UINT,
  2: VK.VK_FORMAT_R16_UINT,
  4: VK.VK_FORMAT_R32_UINT,
  8: VK.VK_FORMAT_R32G32_UINT,
  16: VK.VK_FORMAT_R32G32B32A32_UINT,
};
export const EVERYTHING: VkImageSubresourceRange = {
  aspectMask: ALL_BITS,
  baseMipLevel: 0,
  levelCount: ALL_BITS,
  baseArrayLayer: 0,
  layerCount: ALL_BITS,
};

export const boxAt = ({ x, y, z }: VkOffset3D, { width, height, depth }: VkExtent3D): Box => [
  x,
  y,
  z,
  x + width,
  y + height,
  z + depth,
];

/** Its subresources are numbered by aspect, then level, then layer. */
export class Image extends VulkanObject {
  info = NO_TEXELS;
  aspects: readonly AspectBlock[] = UNKNOWN_FORMAT;
  /** Images that were made to alias each other share one. */
  arrangement: Arrangement = { layouts: [] };
  contents: ImageContents = new Map();
  /** Of its memory, if known. */
  size: number | undefined;
  readonly placed: MemoryRange[] = [];
  sparse: SparseImage | undefined;
  /** Of a linear image that the host can read, and whose texels do not fill its memory. */
  padding: RowPadding | undefined;
  /** Of a presentable image, or of one that is bound to the memory of such an image. */
  presented: { readonly swapchain: Swapchain; readonly index: number } | undefined;
  presentable = false;
  /** The last that used it. */
  queue: Queue | undefined;

  /** The layout in which it first came from outside the device, if the program gave it none before. */
  importedIn: number | undefined;
  #sharesBytes = false;

  define(info: ImageInfo): void {
    const aspects = internalFacts.aspectsOf(info.format);
    this.info = info;
    this.aspects = aspects.length ? aspects : UNKNOWN_FORMAT;
    this.arrangement.layouts = this.initialLayouts;
    if (info.flags & VK.VK_IMAGE_CREATE_SPARSE_BINDING_BIT) this.sparse = new SparseImage(this);
  }

  get layouts(): Layouts {
    return this.arrangement.layouts;
  }

  get initialLayouts(): Layouts {
    return new Array(this.aspects.length * this.info.mipLevels * this.info.arrayLayers).fill(this.info.initialLayout);
  }

  /** The host may know how its texels lie. */
  get linear(): boolean {
    return this.info.tiling !== VK.VK_IMAGE_TILING_OPTIMAL;
  }

  /** Its texels can be reached other than through it, so they are tracked as the bytes of its memory. */
  get inMemory(): boolean {
    return this.linear || this.sparse !== undefined || this.#sharesBytes;
  }

  /** The size of each of its planes is not known, so each counts as being as large as the largest. */
  get disjoint(): boolean {
    return (this.info.flags & VK.VK_IMAGE_CREATE_DISJOINT_BIT) !== 0;
  }

  get planar(): boolean {
    return this.aspects[0].aspect === VK.VK_IMAGE_ASPECT_PLANE_0_BIT;
  }

  /** Its exact contents can be read back, and uploaded. */
  get bakeable(): boolean {
    const [{ samples, usage, flags }, { description }] = [this.info, this.device];
    if (flags & NOT_COPYABLE || this.aspects === UNKNOWN_FORMAT) return false;
    if (usage & VK.VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT && (!description || allocatesLazily(description)))
      return false;
    if (samples <= 1) return true;
    const limits = description?.pProperties.limits;
    return this.aspects.every(({ aspect, size }) => {
      if (aspect === VK.VK_IMAGE_ASPECT_DEPTH_BIT) return (limits?.sampledImageDepthSampleCounts ?? 0) & samples;
      if (aspect === VK.VK_IMAGE_ASPECT_STENCIL_BIT) return (limits?.sampledImageStencilSampleCounts ?? 0) & samples;
      return size in INTEGER_FORMATS && (limits?.sampledImageIntegerSampleCounts ?? 0) & samples;
    });
  }

  override get stable(): boolean {
    return this.presentable;
  }

  bind(memory: Memory, offset: number): void {
    const size = this.size ?? (this.linear || memory.external ? memory.contents.size - offset : 0);
    this.placed.push({ memory, begin: offset, end: offset + size });
    this.restsOn.push(memory);
    memory.images.add(this);
    if (this.linear && memory.hostVisible && !this.disjoint && size > this.#texelBytes())
      this.padding = new RowPadding();
    // What others write to external memory comes as the host's bytes.
    this.#sharesBytes ||= memory.external;
    if (this.info.flags & VK.VK_IMAGE_CREATE_ALIAS_BIT) this.#aliasPlanes(memory, offset);
    if (this.placed.length > 1) return;
    const key = this.#placeKey();
    const alias = [...memory.images].find(
      (other) => other !== this && other.placed[0].begin === offset && other.#placeKey() === key,
    );
    this.contents = alias?.contents ?? memory.aliasable.get(key) ?? this.contents;
    if (!(this.info.flags & VK.VK_IMAGE_CREATE_ALIAS_BIT)) return;
    memory.aliasable.set(key, this.contents);
    if (alias && alias.info.flags & VK.VK_IMAGE_CREATE_ALIAS_BIT) this.arrangement = alias.arrangement;
  }

  subresources(range: Subresources): number[] {
    const { mipLevels, arrayLayers } = this.info;
    const [level, levels] = 'mipLevel' in range ? [range.mipLevel, 1] : [range.baseMipLevel, range.levelCount];
    // The layers of a 3D image's view or barrier are slices of its one layer.
    const [layer, layers] =
      this.info.imageType === VK.VK_IMAGE_TYPE_3D ? [0, 1] : [range.baseArrayLayer, range.layerCount];
    const found: number[] = [];
    for (const [index, { aspect }] of this.aspects.entries()) {
      if (!(range.aspectMask & (this.planar ? aspect | VK.VK_IMAGE_ASPECT_COLOR_BIT : aspect))) continue;
      for (let mip = level; mip < Math.min(mipLevels, level + levels); mip++) {
        const first = (index * mipLevels + mip) * arrayLayers;
        for (let at = layer; at < Math.min(arrayLayers, layer + layers); at++) found.push(first + at);
      }
    }
    return found;
  }

  override describe(): Record<string, unknown> {
    return { ...super.describe(), layouts: this.layouts };
  }

  partAt(subresource: number): { block: AspectBlock; mip: number; layer: number; extent: VkExtent3D } {
    const { mipLevels, arrayLayers, extent } = this.info;
    const row = Math.floor(subresource / arrayLayers);
    const [block, mip] = [this.aspects[Math.floor(row / mipLevels)], row % mipLevels];
    const at = (size: number, divisor = 1): number => Math.max(1, Math.floor(size / divisor) >>> mip);
    const [width, height] = [at(extent.width, block.divisors[0]), at(extent.height, block.divisors[1])];
    return { block, mip, layer: subresource % arrayLayers, extent: { width, height, depth: at(extent.depth) } };
  }

  boxOf(subresource: number): Box {
    return boxAt({ x: 0, y: 0, z: 0 }, this.partAt(subresource).extent);
  }

  blockOf(aspectMask: number): AspectBlock {
    return this.aspects.find(({ aspect }) => aspect & aspectMask) ?? this.aspects[0];
  }

  contentsOf(subresource: number): BoxContents {
    if (!this.contents.has(subresource)) this.contents.set(subresource, new BoxContents());
    return this.contents.get(subresource) as BoxContents;
  }

  /** Call this when something depends on what `written` left in the image. */
  noteUse(written: Step): void {
    if (!this.presented) return;
    const { swapchain, index } = this.presented;
    swapchain.reusesContents ||= written.order < (swapchain.acquired.get(index)?.order ?? 0);
  }

  discard(range: Subresources): void {
    for (const each of this.subresources(range)) this.contents.delete(each);
  }

  transition(range: Subresources, from: number | undefined, to: number): void {
    const subresources = this.subresources(range);
    if (from === VK.VK_IMAGE_LAYOUT_UNDEFINED) this.discard(range);
    if (subresources.every((each) => this.layouts[each] === to)) return;
    if (from === VK.VK_IMAGE_LAYOUT_UNDEFINED || from === undefined) this.#noteFirstTransition();
    const layouts = this.layouts.slice();
    this.arrangement.definedAt ??= [];
    for (const each of subresources) {
      layouts[each] = to;
      this.arrangement.definedAt[each] ??= this.tracker.tick();
    }
    this.arrangement.layouts = layouts;
  }

  override die(order: number): void {
    super.die(order);
    this.contents = new Map();
    this.sparse = this.padding = undefined;
    for (const { memory } of this.placed) memory.images.delete(this);
  }

  #texelBytes(): number {
    return this.layouts.reduce((total, _, subresource) => {
      const { block, extent } = this.partAt(subresource);
      const blocks = Math.ceil(extent.width / block.width) * Math.ceil(extent.height / block.height) * extent.depth;
      return total + blocks * block.size;
    }, 0);
  }

  #noteFirstTransition(): void {
    if (this.presentable || this.layouts.some((layout) => layout !== VK.VK_IMAGE_LAYOUT_UNDEFINED)) return;
    const [queue, { arrangement }] = [this.device.mainQueue, this];
    // A subresource that the program had not used before the cut stays undefined.
    const layoutsAt = (order: number): Layouts =>
      arrangement.layouts.map((_, each) =>
        (arrangement.definedAt?.[each] ?? order) < order ? VK.VK_IMAGE_LAYOUT_GENERAL : VK.VK_IMAGE_LAYOUT_UNDEFINED,
      );
    const step = new MadeStep(this.tracker, (setup) =>
      setup.local(SetupWriter).layOut(this, queue, layoutsAt(setup.order)),
    );
    this.arrangement.firstTransition = step.need(this).need(queue);
  }

  /** An image with one plane may alias one plane of a disjoint image. From then on, they meet in memory. */
  #aliasPlanes(memory: Memory, offset: number): void {
    if (this.disjoint) memory.aliasablePlanes.add(offset);
    if (!memory.aliasablePlanes.has(offset)) return;
    for (const image of memory.images) {
      const place = image.placed.find((each) => each.memory === memory && each.begin === offset);
      if (!place || image.#sharesBytes || !(image.info.flags & VK.VK_IMAGE_CREATE_ALIAS_BIT)) continue;
      image.#sharesBytes = true;
      const earlier = new Step(this.tracker);
      earlier.needs = [...image.contents.values()].flatMap((contents) => contents.read());
      image.contents.clear();
      if (earlier.needs.length)
        memory.contents.deviceWrite(place.begin, place.end, new Written(this.tracker, earlier, memory, true));
    }
  }

  #placeKey(): string {
    const { format, extent, mipLevels, arrayLayers, samples, tiling } = this.info;
    return JSON.stringify([this.placed[0].begin, format, extent, mipLevels, arrayLayers, samples, tiling]);
  }
}

export class ImageView extends VulkanObject {
  image: Image | undefined;
  declare range: VkImageSubresourceRange;
}

export interface Acquisition {
  readonly order: number;
  /** These tell when the presentation engine is done with the image. */
  readonly semaphore: Semaphore | undefined;
  readonly fence: Fence | undefined;
}

export class Swapchain extends VulkanObject {
  declare imageInfo: ImageInfo;
  readonly images: Image[] = [];
  /** The images that the program holds, by index, in the order in which it got them. */
  readonly acquired = new Map<number, Acquisition>();
  /** The program has used what an image held before it was acquired. */
  reusesContents = false;

  override get stable(): boolean {
    return true;
  }

  override describe(): Record<string, unknown> {
    return { ...super.describe(), acquired: [...this.acquired.keys()] };
  }
}

import type { Dice } from './dice.js';
import { type Arguments, Sum, type Variable } from './encode-call.js';
import type { Aspect, Format } from './formats.js';
import { Memory, type MemoryOptions, type Ownership, Placement, Resource, roundUp } from './memory.js';
import { VulkanObject, type World } from './world.js';

export interface ImageInfo {
  readonly format: Format;
  readonly type: '1D' | '2D' | '3D';
  readonly extent: readonly [number, number, number];
  readonly levels: number;
  readonly layers: number;
  readonly samples: number;
  readonly linear: boolean;
  readonly usage: readonly string[];
  readonly flags: readonly string[];
  /** Its depth and its stencil change layout one at a time. */
  readonly separate: boolean;
}

/** A VkImageSubresourceRange. */
export interface Range {
  readonly aspectMask: readonly string[];
  readonly baseMipLevel: number;
  readonly levelCount: number;
  readonly baseArrayLayer: number;
  readonly layerCount: number;
}

/** Images that alias each other by VK_IMAGE_CREATE_ALIAS_BIT share one. */
export interface ImageState {
  /** By subresource, once all that was submitted has run. */
  readonly layouts: string[];
  defined: boolean;
}

export const extentOf = ([width, height, depth]: readonly number[]) => ({ width, height, depth });
export const offsetOf = ([x, y, z]: readonly number[]) => ({ x, y, z });

export class Image extends Resource {
  state: ImageState;
  /** The sets of aspects that have a layout each. */
  readonly #groups: string[][];
  #rows?: { offset: Variable; rowPitch: Variable };

  constructor(
    world: World,
    readonly info: ImageInfo,
  ) {
    super(world, 'Image');
    const names = this.aspectNames;
    const whole = info.format.kind === 'planar' ? ['COLOR'] : names;
    this.#groups = info.separate || info.flags.includes('DISJOINT') ? names.map((name) => [name]) : [whole];
    this.state = {
      layouts: new Array(this.#groups.length * info.levels * info.layers).fill('UNDEFINED'),
      defined: false,
    };
  }

  override get usable(): boolean {
    return super.usable && this.state.defined && !this.ownership.away;
  }

  get aspectNames(): string[] {
    return this.info.format.aspects.map(({ name }) => name);
  }

  get everything(): Range {
    const { levels, layers } = this.info;
    return { aspectMask: this.aspectNames, baseMipLevel: 0, levelCount: levels, baseArrayLayer: 0, layerCount: layers };
  }

  /** No less than the memory that lavapipe needs for it. */
  get sizeLimit(): number {
    const { format, levels, layers, samples } = this.info;
    const texel = format.kind === 'depth' ? 8 : Math.max(...format.aspects.map(({ size }) => size));
    let size = 0;
    for (let level = 0; level < levels; level++) {
      const [width, height, depth] = this.extentAt(level);
      size += roundUp(roundUp(roundUp(width, 4) * texel, 64) * roundUp(height, 4) * depth * layers);
    }
    return size * samples * (format.kind === 'planar' ? format.aspects.length : 1);
  }

  can(...usages: string[]): boolean {
    return usages.every((usage) => this.info.usage.includes(usage));
  }

  extentAt(level: number, { divisors }: Pick<Aspect, 'divisors'> = { divisors: [] }): number[] {
    return this.info.extent.map((size, axis) => Math.max(1, (size / (divisors[axis] ?? 1)) >> level));
  }

  anyRange(dice: Dice, aspectMask = this.aspectNames): Range {
    const [[baseMipLevel, levelCount], [baseArrayLayer, layerCount]] = [
      dice.span(this.info.levels),
      dice.span(this.info.layers),
    ];
    return { aspectMask, baseMipLevel, levelCount, baseArrayLayer, layerCount };
  }

  /** The indices into `state.layouts` that a range touches. */
  subresources({ aspectMask, baseMipLevel, levelCount, baseArrayLayer, layerCount }: Range): number[] {
    const { levels, layers, type } = this.info;
    return [...this.state.layouts.keys()].filter((index) => {
      const [layer, level] = [(index % layers) - baseArrayLayer, (Math.floor(index / layers) % levels) - baseMipLevel];
      const group = this.#groups[Math.floor(index / layers / levels)];
      const inLayers = type === '3D' || (layer >= 0 && layer < layerCount);
      return (
        inLayers && level >= 0 && level < levelCount && (this.#groups.length === 1 || aspectMask.includes(group[0]))
      );
    });
  }

  /** Barriers that take subresources from one layout to another. Those of a box that go alike share a barrier. */
  transitions(changes: [index: number, oldLayout: string, newLayout: string][]): Arguments[] {
    const { levels, layers } = this.info;
    const barriers = changes.map(([index, oldLayout, newLayout]) => ({
      ...{ image: this, oldLayout, newLayout },
      subresourceRange: {
        aspectMask: this.#groups[Math.floor(index / layers / levels)],
        ...{
          baseMipLevel: Math.floor(index / layers) % levels,
          levelCount: 1,
          baseArrayLayer: index % layers,
          layerCount: 1,
        },
      },
    }));
    const join = (
      all: typeof barriers,
      base: 'baseMipLevel' | 'baseArrayLayer',
      count: 'levelCount' | 'layerCount',
    ) => {
      const key = ({ oldLayout, newLayout, subresourceRange: range }: (typeof barriers)[0]) =>
        `${oldLayout} ${newLayout} ${range.aspectMask} ${base === 'baseMipLevel' ? [range.baseArrayLayer, range.layerCount] : range.baseMipLevel}`;
      const joined: typeof barriers = [];
      for (const each of all) {
        const last = joined.at(-1);
        const follows =
          last && last.subresourceRange[base] + last.subresourceRange[count] === each.subresourceRange[base];
        if (follows && key(last) === key(each)) last.subresourceRange[count]++;
        else joined.push(each);
      }
      return joined;
    };
    return join(join(barriers, 'baseArrayLayer', 'layerCount'), 'baseMipLevel', 'levelCount');
  }

  transferBarriers() {
    return { images: this.transitions(this.state.layouts.map((layout, index) => [index, layout, layout])) };
  }

  createHandle(exclusive: boolean, more: Arguments = {}): this {
    const { format, type, extent, levels, layers, samples, linear, usage, flags } = this.info;
    return this.create({
      ...{
        flags,
        imageType: type,
        format: format.name,
        extent: extentOf(extent),
        mipLevels: levels,
        arrayLayers: layers,
      },
      ...{ samples, tiling: linear ? 'LINEAR' : 'OPTIMAL', usage, ...this.sharing(exclusive), ...more },
    });
  }

  /** The size that the driver needs for it, or for one plane of a disjoint image. */
  requiredSize(planeAspect?: string): Variable {
    const { world } = this;
    const size = world.script.variable('size');
    const pInfo = { image: this, pNext: planeAspect && { $: 'VkImagePlaneMemoryRequirementsInfo', planeAspect } };
    if (planeAspect || world.dice.oneIn(2))
      world.vk('vkGetImageMemoryRequirements2', { pInfo, pMemoryRequirements: { memoryRequirements: { size } } });
    else world.vk('vkGetImageMemoryRequirements', { image: this, pMemoryRequirements: { size } });
    return size;
  }

  bind(places: readonly { memory: Memory; offset: number }[]): this {
    const pBindInfos = places.map(({ memory, offset }, plane) => ({
      ...{ image: this, memory, memoryOffset: offset },
      ...(places.length > 1 && { pNext: { $: 'VkBindImagePlaneMemoryInfo', planeAspect: `PLANE_${plane}` } }),
    }));
    if (places.length === 1 && this.world.dice.oneIn(2)) this.world.vk('vkBindImageMemory', pBindInfos[0]);
    else this.world.vk('vkBindImageMemory2', { pBindInfos });
    this.placements = places.map(({ memory, offset }) => new Placement(this, memory, offset, this.sizeLimit));
    this.needs.push(...places.map(({ memory }) => memory));
    return this;
  }

  bindOwnMemory(options: MemoryOptions = {}): this {
    const { world, info } = this;
    const planes = info.flags.includes('DISJOINT') ? this.aspectNames : [undefined];
    const dedicated = planes.length === 1 && !info.flags.includes('ALIAS') && world.dice.oneIn(4);
    const pNext = dedicated ? { $: 'VkMemoryDedicatedAllocateInfo', image: this } : undefined;
    return this.bind(
      planes.map((plane) => ({
        memory: new Memory(world, this.requiredSize(plane), { pNext, ...options }),
        offset: 0,
      })),
    );
  }

  override lose(): void {
    this.state.defined = false;
  }

  claim(): void {
    for (const placement of this.placements) {
      for (const other of placement.memory.placements) if (other.overlaps(placement)) other.resource.lose();
      for (const granule of placement.granules) placement.memory.defined.delete(granule);
    }
    this.state.defined = true;
  }

  /** Lets the host at each row of a linear image, which must be in a layout that allows it. */
  accessRows(use: (row: Sum, size: number, y: number) => void): void {
    const { world, info, placements } = this;
    if (!this.#rows) {
      this.#rows = { offset: world.script.variable('offset'), rowPitch: world.script.variable('rowPitch') };
      world.vk('vkGetImageSubresourceLayout', {
        image: this,
        pSubresource: { aspectMask: 'COLOR' },
        pLayout: this.#rows,
      });
    }
    const { offset, rowPitch } = this.#rows;
    placements[0].memory.access(placements[0], (start) => {
      for (let y = 0; y < info.extent[1]; y++)
        use(new Sum(start, offset, [rowPitch, y]), info.extent[0] * info.format.aspects[0].size, y);
    });
  }

  /** Makes this image the same as `other` in every way but its handle. */
  aliasOf(other: Image): this {
    const ownership: Ownership = other.ownership;
    this.createHandle(ownership.family !== undefined).requiredSize();
    return Object.assign(this.bind(other.placements), { ownership, state: other.state });
  }
}

export class ImageView extends VulkanObject {
  constructor(
    readonly image: Image,
    readonly viewType: string,
    readonly format: string,
    readonly range: Range,
    readonly usage: string,
  ) {
    super(image.world, 'ImageView');
    // A view in another format must leave out the usage which that format lacks.
    const pNext = image.info.flags.includes('MUTABLE_FORMAT') ? { $: 'VkImageViewUsageCreateInfo', usage } : undefined;
    this.create({ pNext, image, viewType, format, subresourceRange: range }, image);
  }

  /** An old one that is just the same, or a new one. */
  static of(...args: ConstructorParameters<typeof ImageView>): ImageView {
    const same = ({ image, viewType, format, range, usage }: ImageView) =>
      JSON.stringify([image, viewType, format, range, usage]) === JSON.stringify(args);
    return args[0].world.any(ImageView, same) ?? new ImageView(...args);
  }
}

import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { ALL_BITS } from '../all-bits.js';
import { fullBarrier } from '../barriers.js';
import { type Image, INTEGER_FORMATS } from '../image.js';
import type { Staging } from '../staging-context.js';
import {
  bindCompute,
  bindDescriptors,
  bindGraphics,
  cover,
  type Drawing,
  inPass,
  pushWords,
  type Target,
} from './own-pipelines.js';

const [COLOUR, DEPTH, STENCIL] = [
  VK.VK_IMAGE_ASPECT_COLOR_BIT,
  VK.VK_IMAGE_ASPECT_DEPTH_BIT,
  VK.VK_IMAGE_ASPECT_STENCIL_BIT,
];
const GENERAL = VK.VK_IMAGE_LAYOUT_GENERAL;
/** No device asks more of a storage buffer's offset. */
const ALIGNMENT = 256;
/** Of the compute shaders, in each direction. */
const GROUP_SIZE = 8;

const REPLACE = { passOp: VK.VK_STENCIL_OP_REPLACE, compareOp: VK.VK_COMPARE_OP_ALWAYS, reference: 255 };
const DRAWINGS: Readonly<Record<number, Drawing>> = {
  [COLOUR]: { fragment: 'write-colour.frag' },
  [DEPTH]: {
    fragment: 'write-depth.frag',
    depthStencil: { depthTestEnable: 1, depthWriteEnable: 1, depthCompareOp: VK.VK_COMPARE_OP_ALWAYS },
  },
  [STENCIL]: { fragment: 'write-stencil.frag', depthStencil: { stencilTestEnable: 1, front: REPLACE, back: REPLACE } },
};

/**
 * A multisampled image of our own, whose texels are as large as those of one of the program's, and which shaders read
 * and draw to. In the staging buffer its samples lie by aspect, sample, row and column, each in whole words.
 */
export class ScratchSamples {
  readonly aspectMask: number;
  readonly wordsInAspect: number;
  /** In the staging buffer. */
  readonly size: number;
  readonly #colour: boolean;
  readonly #format: number;
  readonly #wordsInSample: number;

  constructor(
    private readonly like: Image,
    readonly width: number,
    readonly height: number,
  ) {
    const [{ aspect, size }] = like.aspects;
    this.#colour = aspect === COLOUR;
    this.#format = this.#colour ? INTEGER_FORMATS[size] : like.info.format;
    this.#wordsInSample = this.#colour ? Math.ceil(size / 4) : 1;
    this.aspectMask = like.aspects.reduce((all, each) => all | each.aspect, 0);
    this.wordsInAspect = width * height * like.info.samples * this.#wordsInSample;
    this.size = 4 * this.wordsInAspect * like.aspects.length;
  }

  idIn({ objects }: Staging): number {
    const { width, height, like } = this;
    const info = {
      imageType: VK.VK_IMAGE_TYPE_2D,
      format: this.#format,
      extent: { width, height, depth: 1 },
      mipLevels: 1,
      arrayLayers: 1,
      samples: like.info.samples,
      usage:
        (this.#colour ? VK.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT) |
        VK.VK_IMAGE_USAGE_SAMPLED_BIT |
        VK.VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
        VK.VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    return objects.shared(`image ${JSON.stringify(info)}`, () => {
      // With room for tiles that stand out, and for compression metadata.
      const bytes = (width + 128) * (height + 128) * info.samples * (this.#colour ? like.aspects[0].size : 8) * 1.25;
      const memory = objects.allocate(Math.ceil(bytes / 2 ** 16) * 2 ** 16);
      const image = objects.create('Image', info);
      objects.add(vulkan.create('vkBindImageMemory', { device: objects.device.id, image, memory }));
      return image;
    });
  }

  /** Leaves it in the general layout. */
  discard(staging: Staging): Call {
    return fullBarrier(staging.commandBuffer, [
      {
        srcAccessMask: VK.VK_ACCESS_MEMORY_WRITE_BIT,
        dstAccessMask: VK.VK_ACCESS_MEMORY_READ_BIT | VK.VK_ACCESS_MEMORY_WRITE_BIT,
        newLayout: GENERAL,
        srcQueueFamilyIndex: ALL_BITS,
        dstQueueFamilyIndex: ALL_BITS,
        image: this.idIn(staging),
        subresourceRange: { aspectMask: this.aspectMask, levelCount: 1, layerCount: 1 },
      },
    ]);
  }

  *toBuffer(staging: Staging, offset: number): Iterable<Call> {
    const { commandBuffer } = staging;
    const [groupCountX, groupCountY] = [Math.ceil(this.width / GROUP_SIZE), Math.ceil(this.height / GROUP_SIZE)];
    const groupCountZ = this.like.info.samples;
    for (const [index, { aspect }] of this.like.aspects.entries()) {
      yield bindCompute(staging, aspect === DEPTH ? 'read-depth.comp' : 'read-integers.comp');
      yield this.#bindBuffer(staging, offset, this.#view(staging, aspect));
      yield this.#push(staging, offset, index);
      yield vulkan.create('vkCmdDispatch', { commandBuffer, groupCountX, groupCountY, groupCountZ });
      yield fullBarrier(commandBuffer);
    }
  }

  *fromBuffer(staging: Staging, offset: number): Iterable<Call> {
    const attachment = { format: this.#format, samples: this.like.info.samples, colour: this.#colour };
    const target = { width: this.width, height: this.height, attachment };
    yield this.discard(staging);
    yield* inPass(staging, target, this.#view(staging, this.aspectMask), this.#draws(staging, target, offset));
    yield fullBarrier(staging.commandBuffer);
  }

  *#draws(staging: Staging, target: Target, offset: number): Iterable<Call> {
    const [{ commandBuffer }, faceMask] = [staging, VK.VK_STENCIL_FACE_FRONT_AND_BACK];
    yield this.#bindBuffer(staging, offset);
    for (const [index, { aspect }] of this.like.aspects.entries()) {
      yield* bindGraphics(staging, target, DRAWINGS[aspect]);
      // Without an extension a shader cannot give a stencil value, so each bit takes a draw.
      for (const bit of aspect === STENCIL ? [1, 2, 4, 8, 16, 32, 64, 128] : [0]) {
        if (bit) yield vulkan.create('vkCmdSetStencilWriteMask', { commandBuffer, faceMask, writeMask: bit });
        for (let sample = 0; sample < this.like.info.samples; sample++) {
          yield this.#push(staging, offset, index, sample, bit);
          yield* cover(staging, this.width, this.height);
        }
      }
    }
  }

  #view(staging: Staging, aspectMask: number): number {
    const [image, subresourceRange] = [this.idIn(staging), { aspectMask, levelCount: 1, layerCount: 1 }];
    const info = { image, viewType: VK.VK_IMAGE_VIEW_TYPE_2D, format: this.#format, subresourceRange };
    return staging.objects.shared(`view ${image} ${aspectMask}`, () => staging.objects.create('ImageView', info));
  }

  #bindBuffer(staging: Staging, offset: number, view?: number): Call {
    return bindDescriptors(staging, offset - (offset % ALIGNMENT), (offset % ALIGNMENT) + this.size, view);
  }

  /** The push constants, as shaders/samples.glsl has them. */
  #push(staging: Staging, offset: number, aspectIndex: number, sample = 0, bit = 0): Call {
    const first = (offset % ALIGNMENT) / 4 + aspectIndex * this.wordsInAspect;
    return pushWords(staging, [first, this.#wordsInSample, this.width, this.height, sample, bit]);
  }
}

import type { Aspect } from './formats.js';
import { extentOf, type Image, offsetOf, type Range } from './images.js';

/** A box in some layers of one level of one aspect. Its corners lie on texel blocks, or on the level's edge. */
export class Region {
  constructor(
    readonly image: Image,
    readonly aspect: Aspect,
    readonly level: number,
    readonly layers: readonly [first: number, count: number] = [0, image.info.layers],
    readonly offset: readonly number[] = [0, 0, 0],
    readonly extent: readonly number[] = image.extentAt(level, aspect),
  ) {}

  /** At most 32 texels a side. */
  static any(
    image: Image,
    aspect = image.world.dice.pick(image.info.format.aspects),
    level = image.world.dice.below(image.info.levels),
  ): Region {
    const { dice } = image.world;
    const whole = dice.oneIn(3);
    const spans = image.extentAt(level, aspect).map((size, axis) => {
      const block = axis < 2 ? image.info.format.block : 1;
      const [first, count] =
        whole && size <= 32 ? [0, size] : size > 32 ? [dice.below(size - 31), 32] : dice.span(Math.ceil(size / block));
      return [first * block, Math.min(count * block, size - first * block)];
    });
    const [offset, extent] = [0, 1].map((part) => spans.map((span) => span[part]));
    return new Region(image, aspect, level, dice.span(image.info.layers), offset, extent);
  }

  /** Whole levels of each aspect. */
  static all(image: Image, { baseMipLevel, levelCount } = image.everything): Region[] {
    return image.info.format.aspects.flatMap((aspect) =>
      Array.from({ length: levelCount }, (_, index) => new Region(image, aspect, baseMipLevel + index)),
    );
  }

  get range(): Range {
    const [baseArrayLayer, layerCount] = this.layers;
    return {
      aspectMask: this.aspect.name.split(' '),
      baseMipLevel: this.level,
      levelCount: 1,
      baseArrayLayer,
      layerCount,
    };
  }

  subresource(layerCount = this.layers[1]) {
    return { aspectMask: this.range.aspectMask, mipLevel: this.level, baseArrayLayer: this.layers[0], layerCount };
  }

  /** Its bytes in a buffer whose rows have `padding` more blocks than it. */
  size(padding = 0): number {
    const [width, height] = this.extent.map((size) => Math.ceil(size / this.image.info.format.block));
    return (width + padding) * height * this.extent[2] * this.layers[1] * this.aspect.size;
  }

  /** The members that all copies between an image and linear memory have. */
  get inImage() {
    return {
      imageSubresource: this.subresource(),
      imageOffset: offsetOf(this.offset),
      imageExtent: extentOf(this.extent),
    };
  }

  inBuffer(bufferOffset: number, padding = 0) {
    const { block } = this.image.info.format;
    return {
      bufferOffset,
      bufferRowLength: padding && block * (Math.ceil(this.extent[0] / block) + padding),
      ...this.inImage,
    };
  }
}

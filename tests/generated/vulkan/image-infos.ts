import type { Format } from './formats.js';
import type { ImageInfo } from './images.js';
import type { World } from './world.js';

const SHAPES = {
  color: ['2D', 'array', '3D', '1D', 'cube', 'multisampled', 'linear'],
  depth: ['2D', 'array', 'cube', 'multisampled'],
  compressed: ['2D', 'array', 'cube', '3D'],
  planar: ['2D'],
};

/** What a step needs of an image. The rest is left to chance. */
export interface Wanted {
  readonly format?: Format;
  readonly shape?: string;
  readonly usage?: readonly string[];
}

export const attachmentUsage = (format: Format) =>
  format.kind === 'depth' ? 'DEPTH_STENCIL_ATTACHMENT' : 'COLOR_ATTACHMENT';

function possibleUsage({ platform }: World, format: Format, shape: string): string[] {
  const tiling = shape === 'linear' ? 'linear' : 'optimal';
  const attachment = attachmentUsage(format);
  const hostCopies = platform.driver === '1.4' && format.kind === 'color' && shape !== 'multisampled';
  return [
    'TRANSFER_SRC',
    'TRANSFER_DST',
    ...(format.can('SAMPLED_IMAGE', tiling) ? ['SAMPLED'] : []),
    ...(format.kind === 'color' && format.can('STORAGE_IMAGE', tiling) ? ['STORAGE'] : []),
    ...(shape !== '1D' && format.can(attachment, tiling) ? [attachment] : []),
    ...(hostCopies ? ['HOST_TRANSFER'] : []),
  ];
}

/** An image that some command can write whole and some can read. Undefined if no image can be what is wanted. */
export function anyImageInfo(world: World, wanted: Wanted = {}): ImageInfo | undefined {
  const { dice, platform } = world;
  const { usage: required = [] } = wanted;
  const shapesOf = (format: Format) =>
    SHAPES[format.kind].filter((shape) => {
      const possible = possibleUsage(world, format, shape);
      if (shape === 'multisampled' && !possible.includes(attachmentUsage(format))) return false;
      return shape === (wanted.shape ?? shape) && required.every((usage) => possible.includes(usage));
    });
  const format = dice.pick(
    (wanted.format ? [wanted.format] : platform.formats).filter((each) => shapesOf(each).length),
  );
  if (!format) return undefined;
  const shape = dice.pick(shapesOf(format));
  const planar = format.kind === 'planar';

  const side = () => (planar ? 2 * (1 + dice.below(5)) : 1 + dice.below(10 + format.block));
  const width = side();
  const extent = [
    width,
    shape === '1D' ? 1 : shape === 'cube' ? width : side(),
    shape === '3D' ? 1 + dice.below(4) : 1,
  ] as const;
  const plain = planar || shape === 'linear';
  const levels =
    plain || shape === 'multisampled' ? 1 : 1 + dice.below(Math.min(3, 1 + Math.floor(Math.log2(Math.max(...extent)))));
  const layers = shape === 'cube' ? 6 : plain || shape === '3D' || shape === '2D' ? 1 : 1 + dice.below(3);

  const possible = possibleUsage(world, format, shape);
  const among = (...usages: string[]) => dice.pick(usages.filter((usage) => possible.includes(usage)));
  const write = among('TRANSFER_DST', 'STORAGE', attachmentUsage(format));
  const read = shape === 'multisampled' ? 'SAMPLED' : planar ? 'TRANSFER_SRC' : among('TRANSFER_SRC', 'SAMPLED');
  const few = dice.oneIn(3);
  const more = possible.filter((usage) => (few || usage === 'HOST_TRANSFER' ? dice.oneIn(3) : true));
  const usage = [...new Set([write, read, ...required, ...more])];
  const flags = [
    shape === 'cube' && 'CUBE_COMPATIBLE',
    shape === '3D' && usage.includes('COLOR_ATTACHMENT') && '2D_ARRAY_COMPATIBLE',
    (planar ? usage.includes('SAMPLED') : format.kind === 'color' && dice.oneIn(4)) && 'MUTABLE_FORMAT',
    planar && format.can('DISJOINT') && dice.oneIn(2) && 'DISJOINT',
    !planar && dice.oneIn(5) && 'ALIAS',
  ].filter((flag) => typeof flag === 'string');
  return {
    ...{ format, extent, levels, layers, usage, flags },
    type: shape === '1D' || shape === '3D' ? shape : '2D',
    samples: shape === 'multisampled' ? 4 : 1,
    linear: shape === 'linear',
    separate: format.kind === 'depth' && format.aspects.length > 1 && dice.oneIn(2),
  };
}

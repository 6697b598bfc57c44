// Steps that make, fill, copy, share and delete textures and renderbuffers.
import { idleBuffer } from './buffer-steps.js';
import { areCopyCompatible, FORMATS, type Format, formatNamed, has, sizeOf } from './formats.js';
import { bindComplete, clearWhole, detachDeleted, sizeOfFramebuffer } from './framebuffer-steps.js';
import { type Image, type Program, SIDE } from './program.js';
import { type Argument, integers, noise } from './script.js';
import { storeTexels } from './shaders.js';

const MOST_IMAGES = 6;
const LAYERS = { TEXTURE_3D: 4, TEXTURE_2D_ARRAY: 3, TEXTURE_CUBE_MAP: 6, TEXTURE_CUBE_MAP_ARRAY: 12 };
const FACES = ['POSITIVE_X', 'NEGATIVE_X', 'POSITIVE_Y', 'NEGATIVE_Y', 'POSITIVE_Z', 'NEGATIVE_Z'];

export const isLayered = ({ target }: Image): boolean => /3D|ARRAY/.test(target);
/** The target by which a call names one layer of an image that is not layered. */
export const targetOf = ({ target }: Image, layer: number): string =>
  target === 'TEXTURE_CUBE_MAP' ? `TEXTURE_CUBE_MAP_${FACES[layer]}` : target;
export const isTexture = ({ target }: Image): boolean => target !== 'RENDERBUFFER';

/** `RENDERBUFFER_MULTISAMPLE` stands for a renderbuffer with samples. */
export function targetsFor(format: Format): string[] {
  const flat = ['TEXTURE_2D', 'TEXTURE_CUBE_MAP'];
  if (has(format, 'z')) return flat;
  const solid = format.upload && !has(format, 'ds') ? ['TEXTURE_3D'] : [];
  const drawn = ['RENDERBUFFER', 'RENDERBUFFER_MULTISAMPLE', 'TEXTURE_2D_MULTISAMPLE', 'TEXTURE_2D_MULTISAMPLE_ARRAY'];
  return [...flat, 'TEXTURE_2D_ARRAY', 'TEXTURE_CUBE_MAP_ARRAY', ...solid, ...(has(format, 'r') ? drawn : [])];
}

type Box = readonly [x: number, y: number, z: number, width: number, height: number];

/** Fills a rectangle of one layer, with noise or from `offset` in the unpack buffer. */
function upload(p: Program, image: Image, level: number, [x, y, z, width, height]: Box, offset?: number): void {
  const { format } = image;
  const size = sizeOf(format, width, height);
  const region = isLayered(image) ? [x, y, z, width, height, 1] : [x, y, width, height];
  const name = `gl${format.upload ? '' : 'Compressed'}TexSubImage${isLayered(image) ? 3 : 2}D`;
  p.bindTexture(image.target, image.name);
  p.call(
    name,
    targetOf(image, z),
    level,
    ...region,
    ...(format.upload ?? [format.name, size]),
    offset ?? noise(p.random(), size),
  );
}

function defineLevels(p: Program, image: Image): void {
  const { format, levels } = image;
  p.bindTexture(image.target, image.name);
  p.unpackFrom(0);
  for (const [level, [width, height, layers]] of levels.entries()) {
    const extent = isLayered(image) ? [width, height, layers] : [width, height];
    const size = sizeOf(format, width, height, extent[2]);
    const name = `gl${format.upload ? '' : 'Compressed'}TexImage${extent.length}D`;
    for (let face = 0; face < (isLayered(image) ? 1 : layers); face++)
      p.call(
        name,
        targetOf(image, face),
        level,
        format.name,
        ...extent,
        0,
        ...(format.upload ?? [size]),
        noise(p.random(), size),
      );
  }
}

function allocate(p: Program, image: Image): void {
  const { target, format, levels, samples, name } = image;
  const extent = levels[0].slice(0, isLayered(image) ? 3 : 2);
  if (!isTexture(image)) {
    p.script.set('renderbuffer', 'glBindRenderbuffer', target, name);
    p.call('glRenderbufferStorageMultisample', target, samples, format.name, ...extent);
  } else if (image.storage === 'immutable') {
    p.bindTexture(target, name);
    if (samples) p.call(`glTexStorage${extent.length}DMultisample`, target, samples, format.name, ...extent, 1);
    else p.call(`glTexStorage${extent.length}D`, target, levels.length, format.name, ...extent);
  } else defineLevels(p, image);
}

function setFilters(p: Program, image: Image): void {
  if (!isTexture(image) || image.samples) return;
  p.setParameter(image, 'TEXTURE_MIN_FILTER', 'NEAREST_MIPMAP_NEAREST');
  p.setParameter(image, 'TEXTURE_MAG_FILTER', 'NEAREST');
  if (image.storage !== 'immutable' && image.storage !== 'loose')
    p.setParameter(image, 'TEXTURE_MAX_LEVEL', image.levels.length - 1);
}

/** Mesa 22 copies from the wrong level if the sizes do not make a chain and the texture has been sampled, so they do. */
function levelsOf(target: string, count: number, width: number, height: number): Image['levels'] {
  const layers = LAYERS[target] ?? (target.endsWith('ARRAY') ? 2 : 1);
  return Array.from({ length: count }, (_, level) => {
    const halve = (size: number): number => Math.max(1, size >> level);
    return [halve(width), halve(height), target === 'TEXTURE_3D' ? halve(layers) : layers];
  });
}

/** Its contents are undefined. */
export function newImage(
  p: Program,
  kind: string,
  format: Format,
  [width, height]: readonly number[],
  storage: Image['storage'] = 'immutable',
  count = 1,
): Image {
  const target = kind.startsWith('RENDERBUFFER') ? 'RENDERBUFFER' : kind;
  const name = p.script.generate(target === 'RENDERBUFFER' ? 'Renderbuffers' : 'Textures');
  const [levels, samples] = [levelsOf(target, count, width, height), kind.includes('MULTISAMPLE') ? 4 : 0];
  const image = { name, target, format, levels, samples, storage, texels: {}, parameters: new Map() };
  allocate(p, image);
  setFilters(p, image);
  return image;
}

function fill(p: Program, image: Image): void {
  if (image.storage !== 'immutable' && !has(image.format, 'ds')) return;
  for (const [level, [width, height, layers]] of image.levels.entries()) {
    for (let layer = 0; layer < layers; layer++) {
      // Noise is no valid depth.
      if (image.samples || !isTexture(image) || has(image.format, 'ds')) clearWhole(p, { image, level, layer });
      else {
        p.unpackFrom(0);
        upload(p, image, level, [0, 0, layer, width, height]);
      }
    }
  }
}

function add(p: Program, image: Image): Image {
  p.group.images.push(image);
  if (p.group.images.length > MOST_IMAGES) deleteImage(p, p.group.images[0]);
  return image;
}

export function createImage(p: Program, format: Format, kind = p.pick(targetsFor(format))): Image {
  const single = /RENDERBUFFER|MULTISAMPLE/.test(kind);
  const storage = single
    ? 'immutable'
    : p.pick<Image['storage']>([
        ...(has(format, 'z') ? [] : (['immutable', 'immutable'] as const)),
        'chain',
        'chain',
        'loose',
      ]);
  const size = kind.includes('CUBE') || !format.upload || storage === 'loose' || p.random(4) ? [SIDE, SIDE] : [7, 5];
  const image = newImage(p, kind, format, size, storage, single ? 1 : p.pick([1, 2, 3]));
  fill(p, image);
  return add(p, image);
}

export function deleteImage(p: Program, image: Image): void {
  detachDeleted(p, image);
  p.delete(isTexture(image) ? 'Textures' : 'Renderbuffers', image.name);
  image.deleted = true;
  if (p.group.images.includes(image)) p.group.images.splice(p.group.images.indexOf(image), 1);
}

/** The classes of format that a plain copy cannot read come up more often than their number would make them. */
function someFormat(p: Program, wanted = (_: Format): boolean => true): Format {
  const classes = [
    (each: Format) => !each.upload,
    (each: Format) => has(each, 'ds'),
    (each: Format) => has(each, 'z'),
    (each: Format) => each.name === 'RGBA8',
    ...Array(3).fill(() => true),
  ];
  const chosen = p.pick(classes);
  return p.pick(FORMATS.filter((each) => wanted(each) && chosen(each))) ?? p.pick(FORMATS.filter(wanted));
}

/** One that the program has, or else a new one. */
export function someImage(p: Program, ofFormat: (format: Format) => boolean, ofKind = /./): Image {
  const kindOf = ({ target, samples }: Image): string =>
    samples && target === 'RENDERBUFFER' ? 'RENDERBUFFER_MULTISAMPLE' : target;
  const found = p.pick(p.group.images.filter((image) => ofFormat(image.format) && ofKind.test(kindOf(image))));
  if (found) return found;
  const kinds = (format: Format): string[] => targetsFor(format).filter((kind) => ofKind.test(kind));
  const format = someFormat(p, (each) => ofFormat(each) && kinds(each).length > 0);
  return createImage(p, format, p.pick(kinds(format)));
}

const UPLOADABLE = /^TEXTURE(?!.*MULTISAMPLE)/;

/** Whole blocks of a level, or all of it. */
function someBox(p: Program, image: Image, level: number): Box {
  const [width, height, layers] = image.levels[level];
  const span = (size: number, block: number): number[] => {
    const start = p.random(Math.ceil(size / block)) * block;
    return [start, Math.min(size - start, block * (1 + p.random(4)))];
  };
  const [[x, columns], [y, rows]] = p.random(3)
    ? [span(width, image.format.block[0]), span(height, image.format.block[1])]
    : [
        [0, width],
        [0, height],
      ];
  return [x, y, p.random(layers), columns, rows];
}

export function uploadFromBuffer(
  p: Program,
  image: Image,
  buffer: Argument,
  level = p.random(image.levels.length),
): void {
  p.unpackFrom(buffer, image.format.upload && p.random(2) ? 9 : 0);
  upload(p, image, level, someBox(p, image, level), 16 * p.random(8));
}

export function copyImage(p: Program, from: Image, fromLevel: number, to: Image, toLevel: number, whole = false): void {
  p.complete(from, fromLevel);
  p.complete(to, toLevel);
  const [source, target] = [from.levels[fromLevel], to.levels[toLevel]];
  const [x, y] = [0, 1].map((axis) => {
    const [fromBlock, toBlock] = [from.format.block[axis], to.format.block[axis]];
    const [fromBlocks, toBlocks] = [Math.floor(source[axis] / fromBlock), Math.floor(target[axis] / toBlock)];
    const count = Math.min(fromBlocks, toBlocks, whole || p.random(2) ? SIDE : 1 + p.random(4));
    return {
      from: p.random(fromBlocks - count + 1) * fromBlock,
      to: p.random(toBlocks - count + 1) * toBlock,
      size: count * fromBlock,
    };
  });
  const layers = Math.min(source[2], target[2], 1 + p.random(2));
  const [fromZ, toZ] = [source, target].map((level) => p.random(level[2] - layers + 1));
  if (!x.size || !y.size) return;
  p.call(
    'glCopyImageSubData',
    from.name,
    from.target,
    fromLevel,
    x.from,
    y.from,
    fromZ,
    to.name,
    to.target,
    toLevel,
    x.to,
    y.to,
    toZ,
    x.size,
    y.size,
    layers,
  );
}

export const IMAGE_STEPS = {
  create: (p: Program) => createImage(p, someFormat(p)),
  deleteImage: (p: Program) => p.group.images.length && deleteImage(p, p.pick(p.group.images)),
  upload(p: Program) {
    const image = someImage(p, (format) => !has(format, 'ds'), UPLOADABLE);
    const level = p.random(image.levels.length);
    p.unpackFrom(0);
    upload(p, image, level, someBox(p, image, level));
  },
  unpack(p: Program) {
    const buffer = idleBuffer(p);
    if (buffer)
      uploadFromBuffer(
        p,
        someImage(p, (format) => !has(format, 'ds'), UPLOADABLE),
        buffer.name,
      );
  },
  copyImage(p: Program) {
    const one = someImage(p, (format) => !has(format, 'z'));
    if (one.storage === 'sibling') return;
    const suits = (each: Image): boolean =>
      each.texels !== one.texels &&
      each.samples === one.samples &&
      each.storage !== 'sibling' &&
      areCopyCompatible(each.format, one.format);
    let other = p.pick(p.group.images.filter(suits));
    if (!other) {
      const kinds = (format: Format): string[] =>
        targetsFor(format).filter((kind) => kind.includes('MULTISAMPLE') === one.samples > 0);
      const format = someFormat(p, (each) => areCopyCompatible(each, one.format) && kinds(each).length > 0);
      other = createImage(p, format, p.pick(kinds(format)));
    }
    const [from, to] = p.random(2) ? [one, other] : [other, one];
    if (!one.deleted) copyImage(p, from, p.random(from.levels.length), to, p.random(to.levels.length));
  },
  copyFromFramebuffer(p: Program) {
    const image = someImage(p, (format) => has(format, 'n'), UPLOADABLE);
    const isSource = ({ color }) =>
      color?.image.format.name === 'RGBA8' && !color.image.samples && color.image.texels !== image.texels;
    const framebuffer = p.pick(p.user.framebuffers.filter(isSource));
    if (!framebuffer || !bindComplete(p, 'READ_FRAMEBUFFER', framebuffer)) return;
    const level = p.random(image.levels.length);
    const [x, y, z, width, height] = someBox(p, image, level);
    const [columns, rows] = sizeOfFramebuffer(framebuffer);
    if (width > columns || height > rows) return;
    p.bindTexture(image.target, image.name);
    const whole = width === image.levels[level][0] && height === image.levels[level][1];
    const defines =
      whole &&
      image.storage !== 'immutable' &&
      !image.texels.shared &&
      /^(LUMINANCE|ALPHA|R.*8$|RGBA$)/.test(image.format.name);
    if (isLayered(image)) p.call('glCopyTexSubImage3D', image.target, level, x, y, z, 0, 0, width, height);
    else if (defines) p.call('glCopyTexImage2D', targetOf(image, z), level, image.format.name, 0, 0, width, height, 0);
    else p.call('glCopyTexSubImage2D', targetOf(image, z), level, x, y, 0, 0, width, height);
  },
  generateMipmap(p: Program) {
    // Llvmpipe compiles a slow shader for each format and target here, and caches none on disk.
    const rare = p.random(4) === 0;
    const image = someImage(p, (format) => (rare ? has(format, 'm') : format.name === 'RGBA8'), UPLOADABLE);
    if (image.storage === 'loose' || image.storage === 'sibling') return;
    p.endCondition();
    p.bindTexture(image.target, image.name);
    p.call('glGenerateMipmap', image.target);
  },
  clearTexture(p: Program) {
    const image = someImage(p, (format) => Boolean(format.upload) && !has(format, 'dsz'), UPLOADABLE);
    const level = p.random(image.levels.length);
    p.call(
      'glClearTexSubImageEXT',
      image.name,
      level,
      ...someBox(p, image, level),
      1,
      ...image.format.upload,
      noise(p.random(), 16),
    );
  },
  storeTexels(p: Program) {
    const image = someImage(p, (format) => has(format, 'i'), UPLOADABLE);
    if (image.storage !== 'immutable') return;
    const level = p.random(image.levels.length);
    p.useShaders(storeTexels(image.format.name, image.format.prefix), p.random(2) > 0);
    p.script.set(
      'image',
      'glBindImageTexture',
      0,
      image.name,
      level,
      0,
      p.random(image.levels[level][2]),
      // Drivers forgive a store to an image that is bound for reading.
      p.pick(['WRITE_ONLY', 'READ_WRITE', 'READ_ONLY']),
      image.format.name,
    );
    p.call('glDispatchCompute', 1, 1, 1);
    p.call('glMemoryBarrier', 'ALL_BARRIER_BITS');
  },
  /** Leaves state behind that a read-back has to see past. */
  obscure(p: Program) {
    const image = someImage(p, () => true, UPLOADABLE);
    if (image.storage === 'loose') p.setParameter(image, 'TEXTURE_BASE_LEVEL', 5);
    else p.setParameter(image, 'TEXTURE_SWIZZLE_R', p.pick(['RED', 'ALPHA']));
  },
  redefine(p: Program) {
    const image = p.pick(
      p.group.images.filter((each) => each.storage === 'chain' || (!isTexture(each) && each.storage !== 'sibling')),
    );
    if (!image) return;
    const side = p.pick([SIDE, SIDE / 2]);
    image.levels.splice(0, 3, ...levelsOf(image.target, image.levels.length, side, side));
    allocate(p, image);
    fill(p, image);
  },
  view(p: Program) {
    const origin = someImage(p, (format) => !has(format, 'z'), UPLOADABLE);
    if (origin.storage !== 'immutable') return;
    const compatible = (each: Format): boolean =>
      each === origin.format ||
      (Boolean(each.upload && origin.format.upload) && areCopyCompatible(each, origin.format));
    const [format, level] = [p.pick(FORMATS.filter(compatible)), p.random(origin.levels.length)];
    const flat = origin.target !== 'TEXTURE_3D' && p.random(2);
    const [target, layer] = flat ? ['TEXTURE_2D', p.random(origin.levels[0][2])] : [origin.target, 0];
    const levels = origin.levels
      .slice(level)
      .map(([width, height, layers]) => [width, height, flat ? 1 : layers] as const);
    const name = p.script.generate('Textures');
    p.call(
      'glTextureViewEXT',
      name,
      target,
      origin.name,
      format.name,
      level,
      levels.length,
      layer,
      target === 'TEXTURE_3D' ? 1 : levels[0][2],
    );
    // Mesa supports no framebuffer with a view of a texture that it cannot render to.
    const usable = has(origin.format, 'r') ? format : { ...format, flags: format.flags.replace(/[rmn]/g, '') };
    const view = { ...origin, name, target, format: usable, levels, isView: true, parameters: new Map() };
    setFilters(p, view);
    add(p, view);
  },
  /** Gives the texels of an image to a context that does not share with this one. */
  shareByEgl(p: Program) {
    const { script, user } = p;
    const source = someImage(p, (format) => format === formatNamed('RGBA8'), /^(TEXTURE_2D|RENDERBUFFER)$/);
    // Mesa 22 keeps levels that were defined one by one apart until they are sampled, and shares the wrong one.
    if (source.storage !== 'immutable' && (source.storage !== 'chain' || source.levels.length > 1)) return;
    if (source.isView || source.texels.shared) return;
    source.texels.shared = true;
    const [kind, attributes] = [
      isTexture(source) ? 'TEXTURE_2D' : 'RENDERBUFFER',
      integers('EGL_IMAGE_PRESERVED', 1, 'EGL_NONE'),
    ];
    const shared = script.result(
      'eglCreateImageKHR',
      script.display,
      user.context.name,
      `EGL_GL_${kind}`,
      source.name,
      attributes,
    );
    p.enter(user.thread === 2 ? 0 : 2);
    const target = p.pick(['TEXTURE_2D', 'RENDERBUFFER']);
    const name = script.generate(target === 'RENDERBUFFER' ? 'Renderbuffers' : 'Textures');
    const sibling: Image = {
      ...source,
      name,
      target,
      levels: [source.levels[0]],
      storage: 'sibling',
      parameters: new Map(),
    };
    if (isTexture(sibling)) p.bindTexture(target, name);
    else script.set('renderbuffer', 'glBindRenderbuffer', target, name);
    p.call(
      isTexture(sibling) ? 'glEGLImageTargetTexture2DOES' : 'glEGLImageTargetRenderbufferStorageOES',
      target,
      shared,
    );
    if (p.random(2)) p.call('eglDestroyImageKHR', script.display, shared);
    setFilters(p, sibling);
    add(p, sibling);
  },
};

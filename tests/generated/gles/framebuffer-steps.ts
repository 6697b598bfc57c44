// Steps that attach images, draw to them and read them.
import { idleBuffer } from './buffer-steps.js';
import { formatNamed, has } from './formats.js';
import { copyImage, isLayered, isTexture, newImage, someImage, targetOf } from './image-steps.js';
import { type Attached, DEFAULT_STATE, type Framebuffer, type Image, type Program, SIDE } from './program.js';
import { type Argument, integers } from './script.js';
import { digest, paint } from './shaders.js';

type Side = 'READ_FRAMEBUFFER' | 'DRAW_FRAMEBUFFER';

const attachmentsOf = ({ color, depth }: Framebuffer): Attached[] => [color, depth].filter(Boolean);
const pointOf = ({ format }: Image): string =>
  `${[has(format, 'd') && 'DEPTH', has(format, 's') && 'STENCIL'].filter(Boolean).join('_') || 'COLOR'}_ATTACHMENT${has(format, 'ds') ? '' : 0}`;

export const sizeOfFramebuffer = (framebuffer: Framebuffer): number[] =>
  [0, 1].map((axis) => Math.min(...attachmentsOf(framebuffer).map(({ image, level }) => image.levels[level][axis])));

function attach(p: Program, side: Side, { image, level, layer }: Attached): void {
  const point = [side, pointOf(image)];
  if (!isTexture(image)) p.call('glFramebufferRenderbuffer', ...point, 'RENDERBUFFER', image.name);
  else if (isLayered(image)) p.call('glFramebufferTextureLayer', ...point, image.name, level, layer);
  else p.call('glFramebufferTexture2D', ...point, targetOf(image, layer), image.name, level);
}

function setAttachments(p: Program, framebuffer: Framebuffer, color?: Attached, depth?: Attached): void {
  const side = p.pick<Side>(['READ_FRAMEBUFFER', 'DRAW_FRAMEBUFFER']);
  p.bindFramebuffer(side, framebuffer.name);
  for (const { image } of attachmentsOf(framebuffer))
    p.call('glFramebufferRenderbuffer', side, pointOf(image), 'RENDERBUFFER', 0);
  Object.assign(framebuffer, { color, depth });
  for (const each of attachmentsOf(framebuffer)) attach(p, side, each);
}

/** Deleting an image detaches it from the bound framebuffers. It stays in the others. */
export function detachDeleted(p: Program, image: Image): void {
  for (const framebuffer of p.user.framebuffers) {
    if (!['READ_FRAMEBUFFER', 'DRAW_FRAMEBUFFER'].some((side) => p.script.isBound(side, `${framebuffer.name}`)))
      continue;
    for (const point of ['color', 'depth']) if (framebuffer[point]?.image === image) framebuffer[point] = undefined;
  }
}

/** Returns false if it cannot be made complete. */
export function bindComplete(p: Program, side: Side, framebuffer: Framebuffer): boolean {
  const attachments = attachmentsOf(framebuffer);
  const isLost = ({ image, level, layer }: Attached): boolean =>
    (image.deleted && image.storage === 'loose') || layer >= image.levels[level][2];
  if (!attachments.length || attachments.some(isLost)) return false;
  for (const { image, level } of attachments) p.complete(image, level);
  p.bindFramebuffer(side, framebuffer.name);
  p.call('glCheckFramebufferStatus', side);
  return true;
}

function clearBuffers(p: Program, { color, depth }: Framebuffer, parts = 3): void {
  const { prefix } = color?.image.format ?? {};
  const values = [0, 1, 2, 3].map(() => p.random(100));
  const given = prefix ? integers(...values) : `F${values.map((value) => value / 99)}`;
  if (color && parts & 1) p.call(`glClearBuffer${{ '': 'f', i: 'i', u: 'ui' }[prefix]}v`, 'COLOR', 0, given);
  if (!depth || !(parts & 2)) return;
  if (parts === 3 || p.random(2)) p.call('glClearBufferfv', 'DEPTH', 0, `F${p.pick([1, 0.5, 0.9])}`);
  if (parts === 3 || p.random(2)) p.call('glClearBufferiv', 'STENCIL', 0, integers(values[0]));
}

/** Runs `work` with just this image in a framebuffer that is bound to both sides. */
function withAttached(p: Program, attached: Attached, work: (framebuffer: Framebuffer) => void): void {
  const name = p.script.generate('Framebuffers');
  const framebuffer = { name, [has(attached.image.format, 'ds') ? 'depth' : 'color']: attached };
  p.bindFramebuffer('DRAW_FRAMEBUFFER', name);
  attach(p, 'DRAW_FRAMEBUFFER', attached);
  bindComplete(p, 'DRAW_FRAMEBUFFER', framebuffer);
  work(framebuffer);
  p.delete('Framebuffers', name);
}

export function clearWhole(p: Program, attached: Attached): void {
  p.applyState(false);
  withAttached(p, attached, (framebuffer) => clearBuffers(p, framebuffer));
}

export function paintBound(p: Program, framebuffer: Framebuffer, recalls: boolean, uniforms = p.group.uniforms): void {
  p.useShaders(paint(framebuffer.color?.image.format.prefix ?? ''), recalls);
  p.bindRange('UNIFORM_BUFFER', uniforms, 0, 16);
  p.cover();
}

/** Paints all of an image's layer from the group's memory, which gives it a long history. */
export function paintWhole(p: Program, attached: Attached): void {
  p.applyState(false);
  for (const cap of ['DEPTH_TEST', 'STENCIL_TEST']) p.script.set(cap, 'glEnable', cap);
  p.script.set('stencilOp', 'glStencilOp', 'KEEP', 'INVERT', 'INCR_WRAP');
  withAttached(p, attached, (framebuffer) => paintBound(p, framebuffer, true));
}

const placeIn = (p: Program, image: Image): Attached => {
  const level = p.random(image.levels.length);
  return { image, level, layer: p.random(image.levels[level][2]) };
};

/** Often gives it other attachments first. */
export function someFramebuffer(p: Program): Framebuffer {
  const framebuffer = p.pick(p.user.framebuffers);
  if (!framebuffer.name || (attachmentsOf(framebuffer).length && p.random(2))) return framebuffer;
  const image = someImage(p, (format) => has(format, 'r'));
  // Each pair of formats is one more shader for the driver to compile.
  const suits = (each: Image): boolean => each.format.name === 'RGBA8' && each.samples === image.samples;
  const color = has(image.format, 'ds') ? p.pick(p.group.images.filter(suits)) : image;
  setAttachments(p, framebuffer, color && placeIn(p, color), has(image.format, 'ds') ? placeIn(p, image) : undefined);
  return framebuffer;
}

/** Hashes the texture that is bound to unit 0. The result is read back, or becomes the group's memory. */
export function digestBound(p: Program, target: string, prefix: string, size: number[], remembers: boolean): void {
  const { memory, scratch } = p.group;
  p.bindFramebuffer('FRAMEBUFFER', p.user.digestFramebuffer);
  p.call(
    'glFramebufferTexture2D',
    'FRAMEBUFFER',
    'COLOR_ATTACHMENT0',
    'TEXTURE_2D',
    remembers ? memory[1] : scratch,
    0,
  );
  p.applyState(false);
  p.useShaders(digest(target, prefix), remembers);
  p.call('glUniform4i', 1, ...size);
  p.cover();
  if (remembers) memory.reverse();
  else readPixels(p, [SIDE, SIDE], ['RGBA_INTEGER', 'UNSIGNED_INT', 16]);
}

const CARRIERS = {
  1: 'R8UI',
  2: 'R16UI',
  3: 'RGB8UI',
  4: 'R32UI',
  6: 'RGB16UI',
  8: 'RG32UI',
  12: 'RGB32UI',
  16: 'RGBA32UI',
};

/** Reads every texel and sample of a level. With `sampled`, a shader reads the texture itself. */
export function look(p: Program, image: Image, level: number, remembers = false, sampled = false): void {
  const { format, target, samples } = image;
  const [width, height, layers] = image.levels[level];
  const carrier = has(format, 'c') && formatNamed(CARRIERS[format.bytes]);
  const [columns, rows] = [width / format.block[0], height / format.block[1]];
  p.script.note(`level ${level} of ${image.storage} ${target} ${format.name} ${image.name}`);
  if (image.storage === 'sibling' && !sampled) {
    withAttached(p, { image, level, layer: 0 }, (framebuffer) => read(p, framebuffer));
  } else if (carrier && !sampled && !samples && Number.isInteger(columns) && Number.isInteger(rows)) {
    // A copy shows every bit, and few formats mean few shaders for the driver to compile.
    const copy = p.script.generate('Textures');
    p.complete(image, level);
    p.bindTexture('TEXTURE_2D_ARRAY', copy);
    p.call('glTexStorage3D', 'TEXTURE_2D_ARRAY', 1, carrier.name, SIDE, SIDE, layers);
    for (const filter of ['MIN', 'MAG'])
      p.call('glTexParameteri', 'TEXTURE_2D_ARRAY', `TEXTURE_${filter}_FILTER`, 'NEAREST');
    p.call(
      'glCopyImageSubData',
      image.name,
      target,
      level,
      0,
      0,
      0,
      copy,
      'TEXTURE_2D_ARRAY',
      0,
      0,
      0,
      0,
      width,
      height,
      layers,
    );
    digestBound(p, 'TEXTURE_2D_ARRAY', 'u', [columns, rows, layers, 0], remembers);
    p.delete('Textures', copy);
  } else if (!isTexture(image)) {
    const twin = newImage(p, samples ? 'TEXTURE_2D_MULTISAMPLE' : 'TEXTURE_2D', format, [width, height]);
    copyImage(p, image, 0, twin, 0, true);
    look(p, twin, 0, remembers);
    p.delete('Textures', twin.name);
  } else {
    const size = [width, height, layers * (samples || 1), p.complete(image, level)];
    for (const mode of has(format, 'd') && has(format, 's') ? ['DEPTH_COMPONENT', 'STENCIL_INDEX'] : ['']) {
      if (mode) p.setParameter(image, 'DEPTH_STENCIL_TEXTURE_MODE', mode);
      p.bindTexture(target, image.name);
      const type =
        has(format, 'd') && mode !== 'STENCIL_INDEX' ? 'depth' : has(format, 's') ? 'stencil' : format.prefix;
      digestBound(p, target, type, size, remembers);
    }
  }
}

type Layout = readonly [format: string, type: string, bytes: number];

function layoutOf({ format }: Image): Layout {
  if (has(format, 'ds')) return [...format.upload, format.bytes];
  if (format.prefix) return ['RGBA_INTEGER', format.prefix === 'u' ? 'UNSIGNED_INT' : 'INT', 16];
  if (format.name.endsWith('F')) return ['RGBA', 'FLOAT', 16];
  return /SNORM|16/.test(format.name) ? ['RGBA', format.upload[1], 8] : ['RGBA', 'UNSIGNED_BYTE', 4];
}

function readPixels(p: Program, [width, height]: number[], [format, type, bytes]: Layout, buffer?: string): void {
  p.packTo(buffer ?? 0, buffer && p.random(2) ? 9 : 0);
  p.call('glReadPixels', 0, 0, width, height, format, type, buffer ? 16 * p.random(8) : `o${width * height * bytes}`);
}

function blit(p: Program, from: Framebuffer, mask: Argument, to: number[]): void {
  p.call('glBlitFramebuffer', 0, 0, ...sizeOfFramebuffer(from), ...to, mask, 'NEAREST');
}

/** Reads each attachment, into the buffer if there is one. Those that have been deleted can be seen in no other way. */
export function read(p: Program, framebuffer: Framebuffer, buffer?: string): void {
  for (const { image } of attachmentsOf(framebuffer)) {
    if (!bindComplete(p, 'READ_FRAMEBUFFER', framebuffer)) return;
    const size = sizeOfFramebuffer(framebuffer);
    if (!image.samples) {
      readPixels(p, size, layoutOf(image), buffer);
      continue;
    }
    const resolved = newImage(p, 'RENDERBUFFER', image.format, size);
    p.applyState(false);
    withAttached(p, { image: resolved, level: 0, layer: 0 }, (target) => {
      blit(p, framebuffer, has(image.format, 'ds') ? 0x500 : 'COLOR_BUFFER_BIT', [0, 0, ...size]);
      read(p, target, buffer);
    });
    p.delete('Renderbuffers', resolved.name);
  }
}

/** Binds one for drawing, with the state that the steps have chosen. */
export function drawTarget(p: Program): Framebuffer | undefined {
  const framebuffer = someFramebuffer(p);
  p.applyState(true);
  return bindComplete(p, 'DRAW_FRAMEBUFFER', framebuffer) ? framebuffer : undefined;
}

function want(p: Program, key: string, ...call: [string, ...Argument[]]): void {
  p.user.wanted.set(key, call);
  p.script.set(key, ...call);
}

export const FRAMEBUFFER_STEPS = {
  paint(p: Program) {
    const [uniforms, framebuffer] = [p.random(4) ? undefined : idleBuffer(p), drawTarget(p)];
    if (framebuffer) paintBound(p, framebuffer, p.random(2) > 0, uniforms?.name);
  },
  paintWhole: (p: Program) =>
    paintWhole(
      p,
      placeIn(
        p,
        someImage(p, (format) => has(format, 'r')),
      ),
    ),
  clear(p: Program) {
    const framebuffer = drawTarget(p);
    if (framebuffer) clearBuffers(p, framebuffer, 1 + p.random(3));
  },
  blit(p: Program) {
    const [to, from] = [drawTarget(p), p.pick(p.user.framebuffers)];
    const [source, target] = [from.color?.image, to?.color?.image];
    if (!source || !target || source.samples || target.samples || source.texels === target.texels) return;
    if (source.format.prefix !== target.format.prefix || !bindComplete(p, 'READ_FRAMEBUFFER', from)) return;
    blit(
      p,
      from,
      'COLOR_BUFFER_BIT',
      p.pick([
        [0, 0, SIDE, SIDE],
        [1, 2, 5, 4],
        [SIDE, SIDE, 0, 0],
      ]),
    );
  },
  /** What is invalidated is undefined, so it is cleared at once. */
  invalidate(p: Program) {
    const framebuffer = someFramebuffer(p);
    if (!framebuffer.name || !framebuffer.color || !bindComplete(p, 'DRAW_FRAMEBUFFER', framebuffer)) return;
    if (framebuffer.color.image.deleted) return;
    p.call('glInvalidateFramebuffer', 'DRAW_FRAMEBUFFER', 1, integers('COLOR_ATTACHMENT0'));
    clearWhole(p, framebuffer.color);
  },
  read: (p: Program) => read(p, p.pick(p.user.framebuffers)),
  pack(p: Program) {
    const buffer = idleBuffer(p);
    if (buffer) read(p, someFramebuffer(p), buffer.name);
  },
  look(p: Program) {
    const image = someImage(p, () => true);
    look(p, image, p.random(image.levels.length), p.random(2) > 0, isTexture(image));
  },
  state(p: Program) {
    const cap = p.pick([
      'SCISSOR_TEST',
      'SCISSOR_TEST',
      'BLEND',
      'DEPTH_TEST',
      'DEPTH_TEST',
      'STENCIL_TEST',
      'RASTERIZER_DISCARD',
    ]);
    want(p, cap, p.random(cap === 'RASTERIZER_DISCARD' ? 2 : 4) ? 'glEnable' : 'glDisable', cap);
    if (cap === 'SCISSOR_TEST')
      want(p, 'scissor', 'glScissor', p.random(3), p.random(3), 2 + p.random(8), 2 + p.random(8));
    if (cap === 'BLEND') want(p, 'blend', 'glBlendFunc', 'SRC_ALPHA', 'ONE_MINUS_SRC_ALPHA');
    if (cap === 'STENCIL_TEST') want(p, 'stencilOp', 'glStencilOp', 'KEEP', 'INVERT', 'INCR_WRAP');
  },
  mask(p: Program) {
    const [key, ...args] = p.pick<[string, ...Argument[]]>([
      ['colorMask', 1, 0, 1, 1],
      ['colorMask', 0, 0, 0, 0],
      ['depthMask', 0],
      ['stencilMask', 15],
      ['viewport', 1, 1, 5, 5],
    ]);
    if (p.random(4)) want(p, key, DEFAULT_STATE[key][0], ...args);
    else want(p, key, ...DEFAULT_STATE[key]);
  },
};

import type { Box } from '../../core/box.js';
import { BoxContents } from '../box-contents.js';
import type { Written } from '../written.js';
import type { Action } from './action.js';
import { BLOCKS, FRAMEBUFFER_FORMATS, type PixelLayout, SIZED_FORMATS, STENCIL_FORMATS } from './formats.js';
import type { GlObject } from './gl-object.js';

export interface Shape {
  readonly width: number;
  readonly height: number;
  /** Slices, layers or faces. */
  readonly depth: number;
  readonly format: number;
  readonly multisampled?: boolean;
  /** For a texture with an unsized format: the layout that chose its real one, and that uploads to it must have. */
  readonly layout?: PixelLayout;
}

/** Colour or depth, and stencil. */
export type Plane = 0 | 1;

/** The texels of one level of a texture, of a renderbuffer, or of one buffer of a surface. */
export class Level {
  /** The device has written to it, so its history may be long. */
  rendered = false;
  /** An EGL image has been made of it. */
  exported = false;
  /**
   * It was defined again after that, at the same size. EGL then parts it from its siblings, but Mesa does not. So a
   * write through any of them may or may not reach the others.
   */
  maybeOrphaned = false;

  /** @param firstLayer Where a view begins in the contents that it shares. */
  constructor(
    readonly owner: GlObject,
    readonly shape: Shape,
    readonly contents: readonly BoxContents[] = [new BoxContents(), new BoxContents()],
    readonly firstLayer = 0,
    readonly origin?: Level,
  ) {}

  get planes(): readonly Plane[] {
    return STENCIL_FORMATS.has(this.shape.format) ? [0, 1] : [0];
  }

  /** Whether a bake can name the image and knows a way to read it. The driver may yet refuse. */
  get bakeable(): boolean {
    const { shape, owner } = this;
    if (!owner.alive || !owner.id || owner.type === 'EGLImage') return this.origin?.bakeable ?? false;
    if (owner.type === 'EGLSurface') return FRAMEBUFFER_FORMATS.has(shape.format) && !shape.multisampled;
    return Boolean(shape.layout) || [FRAMEBUFFER_FORMATS, SIZED_FORMATS, BLOCKS].some((each) => each.has(shape.format));
  }

  whole(layer = 0, layers = this.shape.depth - layer): Box {
    return [0, 0, layer, this.shape.width, this.shape.height, layer + layers];
  }

  view(owner: GlObject, layer: number, layers: number, format = this.shape.format): Level {
    if (owner.type === 'EGLImage') this.exported = true;
    const shape = { ...this.shape, format, depth: Math.min(layers, this.shape.depth - layer) };
    return new Level(owner, shape, this.contents, this.firstLayer + layer, this.origin ?? this);
  }

  written(box = this.whole(), planes = this.planes): Written[] {
    const placed = this.#placed(box);
    return planes.length === 1
      ? this.contents[planes[0]].read(placed)
      : planes.flatMap((plane) => this.contents[plane].read(placed));
  }

  /** For a view: the writes that have left nothing outside it. */
  writtenWithin(): Written[] {
    const { origin, firstLayer, shape } = this;
    const after = firstLayer + shape.depth;
    const boxes = origin ? [origin.whole(0, firstLayer), origin.whole(after)].filter((box) => box[2] < box[5]) : [];
    const outside = new Set(boxes.flatMap((box) => origin?.written(box) ?? []));
    return this.written().filter((written) => !outside.has(written));
  }

  read(action: Action, box?: Box, planes?: readonly Plane[]): void {
    action.needEach(this.written(box, planes));
  }

  /** The call sets every texel of the box. Bytes from the host are `uploaded`: baking them would gain nothing. */
  overwrite(action: Action, box = this.whole(), planes = this.planes, uploaded = false): void {
    const placed = this.#placed(box);
    if (placed[0] >= placed[3] || placed[1] >= placed[4] || placed[2] >= placed[5]) return;
    if (!uploaded) (this.origin ?? this).rendered = true;
    if ((this.origin ?? this).maybeOrphaned) this.read(action, box, planes);
    action.afterReading(() => {
      const written = action.written(this.owner, !uploaded && this.bakeable);
      for (const plane of planes) this.contents[plane].write(placed, written);
    });
  }

  /** The call may set any texel of the box. */
  modify(action: Action, box?: Box, planes?: readonly Plane[]): void {
    this.read(action, box, planes);
    this.overwrite(action, box, planes);
  }

  #placed([x0, y0, z0, x1, y1, z1]: Box): Box {
    const { width, height, depth } = this.shape;
    const { max, min } = Math;
    return [
      max(x0, 0),
      max(y0, 0),
      this.firstLayer + z0,
      min(x1, width),
      min(y1, height),
      this.firstLayer + min(z1, depth),
    ];
  }
}

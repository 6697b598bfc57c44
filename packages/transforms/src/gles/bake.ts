import type { Call } from '@pvrcbn/format';
import { GL, type GLImagePlace, gles } from '@pvrcbn/native-capture/gles';
import type { Execute } from '../state/api-effects.js';
import type { Cut } from '../state/cut.js';
import { MadeStep, type Step } from '../state/step.js';
import { BufferObject, type Store } from './buffers.js';
import { Image } from './image.js';
import type { Level } from './level.js';
import { Surface } from './surfaces.js';
import type { World } from './world.js';

/** Contents that the device wrote: how to read them back, and how to put them in the place of their history. */
interface Reading {
  readonly history: readonly Step[];
  readonly needs: readonly Step[];
  readonly fetches: readonly Call[];
  upload(index: number, data: Uint8Array): Call;
}

function placesOf(
  image: Image,
  index: number,
  { shape: { width, height, depth, format } }: Level,
): Partial<GLImagePlace>[] {
  const size = { width, height, internalformat: format };
  if (image instanceof Surface) return [{ ...size, surface: image.id }];
  if (image.type === 'GLRenderbuffer') return [{ ...size, renderbuffer: image.id }];
  const isCube = image.target === GL.GL_TEXTURE_CUBE_MAP;
  return Array.from({ length: depth }, (_, layer) => ({
    ...size,
    texture: image.id,
    level: index,
    ...(isCube ? { target: GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X + layer } : { target: image.target, layer }),
  }));
}

function* imageReadings(image: Image): Iterable<Reading> {
  for (const [index, level] of image.levels) {
    // A view's texels are read through the texture that owns them.
    if (level.origin || !level.rendered || !level.bakeable) continue;
    const places = placesOf(image, index, level);
    const reach = image instanceof Surface && image.lastUse ? [image.lastUse] : [];
    yield {
      history: level.written(),
      needs: [image, ...reach, ...image.storage.steps(), ...image.state.steps()],
      fetches: places.map((place) => gles.create('carbonGlFetchImage', { place })),
      upload: (at, data) => gles.create('carbonGlWriteImage', { place: places[at], data }),
    };
  }
}

function* bufferReadings(store: Store): Iterable<Reading> {
  for (const { begin: offset, end, value } of store.contents.deviceWritten()) {
    yield {
      history: [value],
      needs: [store],
      fetches: [gles.create('carbonGlFetchBuffer', { buffer: store.id, offset, size: end - offset })],
      upload: (_, data) => gles.create('carbonGlWriteBuffer', { buffer: store.id, offset, data }),
    };
  }
}

/** Reads back what the device has written. What the driver cannot give, which comes back empty, keeps its history. */
export async function bake(world: World, cut: Cut, execute: Execute): Promise<void> {
  const readings = [...world.liveObjects()].flatMap((object) => {
    if (object instanceof Image) return [...imageReadings(object)];
    return object instanceof BufferObject && object.store ? [...bufferReadings(object.store)] : [];
  });
  if (!readings.length) return;
  const fetched = await execute(readings.flatMap(({ fetches }) => fetches));
  let next = 0;
  for (const { history, needs, fetches, upload } of readings) {
    const contents = fetched.slice(next, next + fetches.length);
    next += fetches.length;
    if (contents.length < fetches.length || contents.some(({ length }) => !length)) continue;
    const step = new MadeStep(world.tracker, () => contents.map((data, at) => upload(at, data)));
    step.needs = [...needs];
    for (const written of new Set(history)) cut.replace(written, step);
  }
}

import { gles } from '@pvrcbn/native-capture/gles';
import type { Interval } from '../../../core/interval-map.js';
import type { Execute } from '../../api-effects.js';
import type { Cut } from '../../cut.js';
import { MadeStep, type Step } from '../../step.js';
import { WrittenInContext } from '../action.js';
import { BufferObject, type Store } from '../buffers.js';
import { Image } from '../image.js';
import { Query } from '../queries.js';
import type { World } from '../world.js';
import { imageReadings } from './image-readings.js';
import { QueryReadings } from './query-readings.js';
import type { Reading } from './reading.js';
import { StagingContexts } from './staging-contexts.js';

function bufferReadings({ tracker }: World, store: Store): Reading[] {
  // A write is replaced whole or not at all.
  const left = new Map<Step, Interval[]>();
  for (const { value, ...interval } of store.contents.deviceWritten()) {
    if (!left.get(value)?.push(interval)) left.set(value, [interval]);
  }
  return [...left].map(([written, intervals]) => {
    const places = intervals.map(({ begin, end }) => ({ buffer: store.id, offset: begin, size: end - begin }));
    const write = (data: Uint8Array, at: number) =>
      gles.create('carbonGlWriteBuffer', { buffer: store.id, offset: places[at].offset, data });
    const fetches = places.map((place) => gles.create('carbonGlFetchBuffer', place));
    return {
      history: [written],
      methods: [{ fetches, restore: (fetched) => new MadeStep(tracker, () => fetched.map(write)).need(store) }],
    };
  });
}

/** A running program is read on one thread. No call there can make another thread's context send the work it holds. */
function isHeldBack({ tracker, threads }: World, written: Step): boolean {
  const context = tracker.live && written instanceof WrittenInContext ? written.context : undefined;
  if (!context || written.order < context.flushedAt) return false;
  return [...threads].some(([thread, current]) => current.context === context && thread !== tracker.current?.thread);
}

/** Reads back what the device has written. What the driver cannot give, which comes back empty, keeps its history. */
export async function bake(world: World, cut: Cut, execute: Execute): Promise<void> {
  const [staging, queries] = [new StagingContexts(world, cut), new QueryReadings(world, cut)];
  let waiting = [...world.liveObjects()]
    .flatMap((object): Reading[] => {
      if (object instanceof Image) return imageReadings(world, staging, object);
      if (object instanceof Query) return queries.of(object);
      return object instanceof BufferObject && object.store ? bufferReadings(world, object.store) : [];
    })
    .filter(({ history }) => history.length && !history.some((written) => isHeldBack(world, written)));
  for (let attempt = 0; waiting.some(({ methods }) => methods[attempt]); attempt++) {
    const tried = waiting.filter(({ methods }) => methods[attempt]);
    const fetched = await execute(tried.flatMap(({ methods }) => methods[attempt].fetches));
    let next = 0;
    waiting = tried.filter(({ history, methods }) => {
      const { fetches, restore } = methods[attempt];
      const contents = fetched.slice(next, next + fetches.length);
      next += fetches.length;
      if (contents.length < fetches.length || contents.some(({ length }) => !length)) return true;
      const step = restore(contents);
      for (const written of new Set(history)) cut.replace(written, step);
      return false;
    });
  }
  staging.finish();
}

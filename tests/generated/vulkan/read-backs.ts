import { Buffer, ownBuffer } from './buffers.js';
import { CommandBuffer } from './command-buffer.js';
import { bufferDescriptor } from './descriptors.js';
import { dispatch, joinSet, sampleSet } from './dispatches.js';
import type { Sum } from './encode-call.js';
import { Image } from './images.js';
import { GRANULE, roundUp } from './memory.js';
import { resolveWhole } from './passes.js';
import { QueryPool } from './queries.js';
import { Region } from './regions.js';
import { newImage } from './resources.js';
import { download, packRegions, TEXEL_ALIGNMENT } from './transfers.js';
import { reserved, type VulkanObject, type World } from './world.js';

/** Mapped for good. No byte is written twice, so the recorder sees every result when the device is next idle. */
export class Results extends Buffer {
  #used = 0;
  #start!: Sum;

  static of(world: World): Results {
    const [old] = world.living(Results);
    if (old) return old;
    const results = reserved(new Results(world, GRANULE, ['TRANSFER_DST', 'STORAGE_BUFFER']));
    // Its size is known only once the program is complete.
    const size = { valueOf: () => roundUp(results.#used + 1), toJSON: () => Number(size) };
    ownBuffer(Object.assign(results, { size }), { type: 'coherent' }, false);
    results.#start = results.placement.memory.map(0);
    world.lines.host('writePattern', [results.#start, size, 0, 0]);
    return results;
  }

  /** The device must be idle. */
  log(): void {
    this.world.log(this.#start, this.#used);
  }

  /** Copies or hashes each object's contents to a place of its own. */
  add(objects: VulkanObject[]): void {
    CommandBuffer.now(this.world, (commands) => {
      commands.run('vkCmdFillBuffer', {
        dstBuffer: this,
        dstOffset: this.#take(4),
        size: 4,
        data: this.world.dice.word() | 1,
      });
      for (const object of objects) {
        if (object instanceof Buffer) this.#addBuffer(commands, object);
        else if (object instanceof Image) this.#addImage(commands, object);
        else if (object instanceof QueryPool && object.repeatable) {
          for (const [query, state] of object.states.entries())
            if (state === 'available') this.#addQuery(commands, object, query);
        }
      }
    });
  }

  #take(size: number): number {
    const offset = roundUp(this.#used, TEXEL_ALIGNMENT);
    this.#used = offset + size;
    return offset;
  }

  #descriptor(size: number) {
    return bufferDescriptor(this, 'STORAGE_BUFFER', [this.#take(size), size]);
  }

  #addBuffer(commands: CommandBuffer, buffer: Buffer): void {
    const { size, base } = buffer;
    if (!buffer.can('TRANSFER_SRC'))
      return void dispatch(
        commands,
        reserved(joinSet(this.#descriptor(size), bufferDescriptor(buffer, 'STORAGE_BUFFER', [0, size]))),
      );
    commands.run('vkCmdCopyBuffer', {
      srcBuffer: buffer,
      dstBuffer: this,
      pRegions: [{ srcOffset: base, dstOffset: this.#take(size), size }],
    });
  }

  /** The recorder compares nothing in a buffer that query results are copied to, since they may be times. */
  #addQuery(commands: CommandBuffer, pool: QueryPool, query: number): void {
    const srcBuffer = reserved(ownBuffer(new Buffer(this.world, GRANULE, ['TRANSFER_SRC', 'TRANSFER_DST'])));
    commands.run('vkCmdFillBuffer', { dstBuffer: srcBuffer, size: GRANULE });
    pool.copy(commands, query, srcBuffer, 0);
    commands.run('vkCmdCopyBuffer', {
      srcBuffer,
      dstBuffer: this,
      pRegions: [{ dstOffset: this.#take(24), size: 24 }],
    });
  }

  #addImage(commands: CommandBuffer, image: Image): void {
    const { world, info } = image;
    if (image.can('TRANSFER_SRC') && info.samples === 1 && !(image.can('SAMPLED') && world.dice.oneIn(5))) {
      const regions = info.extent[0] > 32 ? [Region.any(image), Region.any(image)] : Region.all(image);
      const { pRegions, end } = packRegions(regions, this.#used);
      this.#used = end;
      download(commands, image, image.everything, this, pRegions);
    } else if (image.can('SAMPLED')) {
      for (const aspect of info.format.aspects)
        dispatch(commands, reserved(sampleSet(this.#descriptor(64), image, aspect, true)));
    } else {
      const resolved = newImage(world, {
        ...info,
        samples: 1,
        flags: [],
        usage: ['COLOR_ATTACHMENT', 'TRANSFER_SRC', 'TRANSFER_DST'],
      });
      resolveWhole(commands, image, resolved);
      this.#addImage(commands, resolved);
    }
  }
}

/** Reads back each buffer, image and query on the current device with a chance of `sixths` in six. */
export function readBack(world: World, sixths: number): void {
  const objects = [...world.all(Buffer), ...world.all(Image), ...world.all(QueryPool)];
  Results.of(world).add(objects.filter(() => world.dice.below(6) < sixths));
}

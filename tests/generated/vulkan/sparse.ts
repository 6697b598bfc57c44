import { Buffer, bufferUsage } from './buffers.js';
import { CommandBuffer } from './command-buffer.js';
import { anyImageInfo } from './image-infos.js';
import { extentOf, Image, offsetOf } from './images.js';
import { GRANULE, Memory, Placement } from './memory.js';
import { Region } from './regions.js';
import { defineBuffer, defineImage } from './resources.js';
import { uploadRegions } from './transfers.js';
import { reserved, type World } from './world.js';

const PAGE = 65536;
const PAGES = 3;
/** The side of a page of four-byte texels. */
const TILE = 128;

/** The first bytes of a page, which stand for it in every step. */
class Page extends Buffer {
  override emitDestroy(): void {}
}

class SparseBuffer extends Buffer {
  readonly pages: Page[];

  constructor(
    world: World,
    readonly memory: Memory,
  ) {
    super(world, PAGES * PAGE, bufferUsage(world, []));
    this.createHandle(false, { flags: ['SPARSE_BINDING', 'SPARSE_RESIDENCY', 'SPARSE_ALIASED'] }).needs.push(memory);
    this.pages = Array.from({ length: PAGES }, (_, index) =>
      Object.assign(new Page(world, 4 * GRANULE, this.usage, this.id), { base: index * PAGE, needs: [this] }),
    );
    reserved(this);
  }

  override get defined(): boolean {
    return true;
  }
}

/** Binds, moves or unbinds a page. Pages of several buffers may lie over each other. */
export function sparseBuffer(world: World): void {
  const { dice } = world;
  if (world.platform.driver === '1.3') return;
  const memory =
    world.any(Memory, ({ sharedBy }) => sharedBy === 'pages') ??
    Object.assign(new Memory(world, 2 * PAGE), { sharedBy: 'pages' as const });
  const buffer =
    (!dice.oneIn(5) && world.living(SparseBuffer).find(({ usable }) => usable)) || new SparseBuffer(world, memory);
  const page = dice.pick(buffer.pages);
  const [unbinds, memoryOffset] = [page.placement && dice.oneIn(4), PAGE * dice.below(2)];
  const bind = { resourceOffset: page.base, size: PAGE, ...(!unbinds && { memory: buffer.memory, memoryOffset }) };
  world.submissions.bindSparse(buffer, { pBufferBinds: [{ buffer, pBinds: [bind] }] });
  // Work on any page counts as work on the buffer, which the host then waits for.
  page.placements = unbinds ? [] : [new Placement(buffer, buffer.memory, memoryOffset, page.size)];
  if (!unbinds && !page.defined) defineBuffer(page);
}

/** Two tiles wide, with a third page to move them to. */
class TiledImage extends Image {
  readonly pageOfTile = [0, 1];

  bindTiles(tiles: number[]): void {
    const pBinds = tiles.map((tile) => ({
      ...{
        subresource: { aspectMask: 'COLOR' },
        offset: offsetOf([tile * TILE, 0, 0]),
        extent: extentOf([TILE, TILE, 1]),
      },
      ...{ memory: this.needs[0], memoryOffset: PAGE * this.pageOfTile[tile] },
    }));
    this.world.submissions.bindSparse(this, { pImageBinds: [{ image: this, pBinds }] });
  }

  /** The other tile keeps its contents. */
  moveTile(tile: number): void {
    this.pageOfTile[tile] = PAGES - this.pageOfTile[0] - this.pageOfTile[1];
    this.bindTiles([tile]);
    const region = new Region(this, this.info.format.aspects[0], 0, [0, 1], [tile * TILE, 0, 0], [TILE, TILE, 1]);
    CommandBuffer.now(this.world, (commands) => uploadRegions(commands, [region], region.range, false));
  }
}

/** Makes an image that is bound whole or by tiles, or moves a tile. */
export function sparseImage(world: World): void {
  const { dice, platform } = world;
  if (platform.driver === '1.3') return;
  const old = world.any(TiledImage);
  if (old) return void old.moveTile(dice.below(2));
  const small = anyImageInfo(world, {
    format: platform.formats[0],
    shape: dice.pick(['2D', 'array', '3D']),
    usage: ['TRANSFER_DST'],
  });
  if (!small) return;
  const usage = small.usage.filter((each) => each !== 'HOST_TRANSFER');
  if (dice.oneIn(2)) {
    const flags = ['SPARSE_BINDING', 'SPARSE_RESIDENCY'];
    const image = new TiledImage(world, {
      ...small,
      usage,
      flags,
      type: '2D',
      extent: [2 * TILE, TILE, 1],
      levels: 1,
      layers: 1,
    });
    image.createHandle(dice.oneIn(2)).requiredSize();
    world.vk('vkGetImageSparseMemoryRequirements', {
      image,
      pSparseMemoryRequirementCount: 1,
      pSparseMemoryRequirements: [{}],
    });
    image.needs.push(new Memory(world, PAGES * PAGE));
    image.bindTiles([0, 1]);
    return void defineImage(image);
  }
  const flags = ['SPARSE_BINDING', ...small.flags.filter((flag) => flag === 'MUTABLE_FORMAT')];
  const image = new Image(world, {
    ...small,
    flags,
    usage: usage.filter((each) => small.type !== '3D' || each !== 'COLOR_ATTACHMENT'),
  });
  const size = image.createHandle(dice.oneIn(2)).requiredSize();
  const memory = new Memory(world, size);
  image.needs.push(memory);
  world.submissions.bindSparse(image, { pImageOpaqueBinds: [{ image, pBinds: [{ size, memory }] }] });
  defineImage(image);
}

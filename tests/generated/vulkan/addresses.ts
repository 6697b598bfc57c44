import { Buffer, ownBuffer } from './buffers.js';
import { CommandBuffer } from './command-buffer.js';
import { bufferDescriptor, DescriptorSet } from './descriptors.js';
import { dispatch } from './dispatches.js';
import { Sum } from './encode-call.js';
import { GRANULE } from './memory.js';
import { someBuffer } from './resources.js';
import { reserved, type World } from './world.js';

const ADDRESSED = 'SHADER_DEVICE_ADDRESS';

/** Holds the two ends of a span of another buffer. Addresses differ from run to run, so no step reads it as data. */
class Link extends Buffer {
  target!: Buffer;

  get chain(): Buffer[] {
    return [this, ...chainOf(this.target)];
  }
}

const chainOf = (buffer: Buffer) => (buffer instanceof Link ? buffer.chain : [buffer]);
const intactLinks = (world: World) =>
  world.living(Link).filter((link) => link.target && link.chain.every(({ usable }) => usable));

/** The end may lie one past the buffer. */
function spanOf(buffer: Buffer): Sum[] {
  const [first, count] = buffer instanceof Link ? [0, buffer.size / 4] : buffer.world.dice.span(buffer.size / 4);
  return [new Sum(buffer.address, 4 * first), new Sum(buffer.address, 4 * (first + count))];
}

/** Stores a link by the host, a transfer or a shader. An old one may be pointed elsewhere. */
export function link(world: World): void {
  const { dice } = world;
  const intact = intactLinks(world);
  const old = dice.oneIn(3) ? dice.pick(world.living(Link).filter(({ usable }) => usable)) : undefined;
  const target = (!old && dice.oneIn(2) && dice.pick(intact)) || someBuffer(world, [ADDRESSED]);
  const holder =
    old ?? ownBuffer(reserved(new Link(world, GRANULE, [ADDRESSED, 'STORAGE_BUFFER', 'TRANSFER_SRC', 'TRANSFER_DST'])));
  const [original, span] = [
    dice.pick(intact.filter((each) => each !== holder && each.target === target)),
    spanOf(target),
  ];
  const { placement } = holder;
  holder.target = target;
  if (placement.memory.hostVisible && dice.oneIn(2))
    return void placement.memory.access(placement, (start) => world.lines.host('copyBytes', [start, span, 16]));
  CommandBuffer.now(world, (commands) => {
    if (original) commands.run('vkCmdCopyBuffer', { srcBuffer: original, dstBuffer: holder, pRegions: [{ size: 16 }] });
    else if (dice.oneIn(2)) commands.run('vkCmdUpdateBuffer', { dstBuffer: holder, dataSize: 16, pData: span });
    else
      dispatch(
        commands,
        reserved(new DescriptorSet(world, 'link', [bufferDescriptor(holder, 'STORAGE_BUFFER', [0, 16])])),
        [0, ...span],
      );
  });
}

/** Reads or writes a buffer that only addresses reach. */
export function chase(world: World): void {
  const { dice } = world;
  if (!intactLinks(world).length && dice.oneIn(2)) link(world);
  CommandBuffer.now(world, (commands) => {
    const root = (!dice.oneIn(4) && dice.pick(intactLinks(world))) || someBuffer(world, [ADDRESSED]);
    const chain = chainOf(root);
    const set = new DescriptorSet(world, `chase-${dice.pick(['READ', 'WRITE'])}`, [
      bufferDescriptor(someBuffer(world, [], chain.at(-1))),
    ]);
    for (const each of chain) commands.use(each);
    dispatch(commands, reserved(set), [1, ...spanOf(root), chain.length - 1]);
  });
}

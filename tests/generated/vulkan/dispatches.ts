import { Buffer, ownBuffer } from './buffers.js';
import { CommandBuffer } from './command-buffer.js';
import { bufferDescriptor, type Descriptor, DescriptorSet, imageDescriptor } from './descriptors.js';
import { classOf } from './formats.js';
import { type Image, ImageView } from './images.js';
import { GRANULE } from './memory.js';
import { computePipeline } from './pipelines.js';
import { someBuffer, someImage, stagingBuffer } from './resources.js';
import { reserved, type World } from './world.js';

const UINT_FORMATS = { 1: 'R8_UINT', 2: 'R16_UINT', 4: 'R32_UINT', 8: 'R32G32_UINT', 16: 'R32G32B32A32_UINT' };

/** The arguments of an indirect dispatch and, at 16 bytes, of an indirect draw. Either may be of nothing. The first word also serves as a condition, and three indices lie at 32 bytes. */
export class IndirectBuffer extends Buffer {
  static of(world: World): IndirectBuffer {
    const old = world.living(IndirectBuffer).find(({ usable }) => usable);
    if (old) return old;
    const buffer = ownBuffer(
      reserved(
        new IndirectBuffer(world, GRANULE, [
          'INDIRECT_BUFFER',
          'INDEX_BUFFER',
          'CONDITIONAL_RENDERING',
          'TRANSFER_DST',
        ]),
      ),
    );
    CommandBuffer.now(world, (commands) => buffer.update(commands));
    return buffer;
  }

  update(commands: CommandBuffer): void {
    const count = () => Number(!this.world.dice.oneIn(4));
    commands.run('vkCmdUpdateBuffer', {
      dstBuffer: this,
      dataSize: 44,
      pData: [count(), 1, 1, 0, 3, count(), 0, 0, 0, 1, 2],
    });
  }
}

/** `constants` start with `keep`. */
export function dispatch(
  commands: CommandBuffer,
  set: DescriptorSet,
  constants: unknown[] = [1],
  indirect?: Buffer,
): void {
  set.prepare(commands);
  commands.emit('vkCmdBindPipeline', {
    pipelineBindPoint: 'COMPUTE',
    pipeline: computePipeline(commands.world, set.shader, set.layout),
  });
  set.bind(commands, 'COMPUTE', constants);
  if (indirect) commands.run('vkCmdDispatchIndirect', { buffer: indirect });
  else commands.run('vkCmdDispatch', { groupCountX: 1, groupCountY: 1, groupCountZ: 1 });
}

/** The format of a view, which is another of the same size now and then if the image allows that. */
function viewFormat(image: Image, aspect = image.info.format.aspects[0]): string {
  const { format, flags } = image.info;
  const other = format.kind === 'color' && flags.includes('MUTABLE_FORMAT') && image.world.dice.oneIn(2);
  return (other && UINT_FORMATS[aspect.size]) || aspect.format;
}

const arrayType = ({ info }: Image) => (info.type === '3D' ? '3D' : `${info.type}_ARRAY`);

function shaderFor(kind: string, { image, viewType, format, range }: ImageView): string {
  const type = image.info.samples > 1 ? '2DMSArray' : viewType.replace('_ARRAY', 'Array').replace('CUBE', 'Cube');
  return `${kind}-${type}-${classOf(format, range.aspectMask[0])}`;
}

/** Hashes a view of one aspect into `target`: of all of it, or of a random part. */
export function sampleSet(
  target: Descriptor,
  image: Image,
  aspect = image.world.dice.pick(image.info.format.aspects),
  whole = false,
): DescriptorSet {
  const { world, info } = image;
  let range = whole ? { ...image.everything, aspectMask: [aspect.name] } : image.anyRange(world.dice, [aspect.name]);
  let viewType = arrayType(image);
  if (!whole && info.flags.includes('CUBE_COMPATIBLE') && range.layerCount === 6) viewType = 'CUBE';
  else if (!whole && info.type === '2D' && info.samples === 1 && world.dice.oneIn(2))
    [viewType, range] = ['2D', { ...range, layerCount: 1 }];
  const view = ImageView.of(image, viewType, viewFormat(image, aspect), range, 'SAMPLED');
  return new DescriptorSet(world, shaderFor('sample', view), [target, imageDescriptor(view)]);
}

function storeSet(image: Image, level: number, source: Buffer, whole: boolean): DescriptorSet {
  const { world } = image;
  const range = { ...(whole ? image.everything : image.anyRange(world.dice)), baseMipLevel: level, levelCount: 1 };
  const view = ImageView.of(image, arrayType(image), viewFormat(image), range, 'STORAGE');
  const shader = shaderFor('store', view);
  const modifies = !whole && shader === 'store-2DArray-UINT' && /^(VK_FORMAT_)?R32_UINT/.test(view.format);
  return new DescriptorSet(world, modifies ? 'modify' : shader, [imageDescriptor(view), bufferDescriptor(source)]);
}

export function joinSet(target: Descriptor, source: Descriptor): DescriptorSet {
  const kind = { UNIFORM_BUFFER: 'UNIFORM', UNIFORM_TEXEL_BUFFER: 'TEXELS' }[source.type] ?? 'STORAGE';
  return new DescriptorSet((target.buffer as Buffer).world, `join-${kind}`, [target, source]);
}

/** A buffer that is known to be written: looking for any could lead back to the one that is being written now. */
const writtenSource = (world: World, other?: Buffer) =>
  world.any(Buffer, (each) => !other || each.apartFrom(other)) ?? stagingBuffer(world, GRANULE);

export function overwriteBuffer(commands: CommandBuffer, buffer: Buffer): void {
  const source = bufferDescriptor(writtenSource(commands.world, buffer));
  dispatch(commands, joinSet(bufferDescriptor(buffer, 'STORAGE_BUFFER', [0, buffer.size]), source), [0]);
}

export function overwriteLevel(commands: CommandBuffer, image: Image, level: number): void {
  const set = storeSet(image, level, writtenSource(commands.world), true);
  const range = { ...image.everything, baseMipLevel: level, levelCount: 1 };
  commands.transition(
    image,
    image.subresources(range).map((index) => [index, 'GENERAL']),
    true,
  );
  dispatch(commands, set, [0]);
}

/** What may take a binding's place in a set. No buffer that a shader writes lies over one that it reads. */
export function anyBufferDescriptor(world: World, type: string, other?: Buffer): Descriptor {
  return bufferDescriptor(someBuffer(world, [type.replace('_DYNAMIC', '')], other), type);
}

function newSet(world: World): DescriptorSet | undefined {
  const { dice } = world;
  const kind = dice.pick(['join', 'sample', 'store']);
  if (kind === 'store') {
    const image = someImage(world, { usage: ['STORAGE'] });
    return image && storeSet(image, dice.below(image.info.levels), someBuffer(world), false);
  }
  const target = anyBufferDescriptor(world, 'STORAGE_BUFFER');
  if (kind === 'sample') {
    const image = someImage(world, { usage: ['SAMPLED'] });
    return image && sampleSet(target, image);
  }
  const type = dice.pick(['STORAGE_BUFFER', 'STORAGE_BUFFER_DYNAMIC', 'UNIFORM_BUFFER', 'UNIFORM_TEXEL_BUFFER']);
  return joinSet(target, anyBufferDescriptor(world, type, target.buffer));
}

export function anyDispatch(commands: CommandBuffer): void {
  const { world } = commands;
  const set =
    (world.dice.oneIn(2) && world.any(DescriptorSet, ({ shader }) => /^(join|sample|store|modify)/.test(shader))) ||
    newSet(world);
  if (!set) return;
  const [indirect, condition] = [6, 8].map((odds) => (world.dice.oneIn(odds) ? IndirectBuffer.of(world) : undefined));
  set.prepare(commands);
  if (condition)
    commands.emit('vkCmdBeginConditionalRenderingEXT', { pConditionalRenderingBegin: { buffer: condition } });
  dispatch(commands, set, [1], indirect);
  if (condition) commands.emit('vkCmdEndConditionalRenderingEXT', {});
  if (!world.dice.oneIn(4)) return;
  // A cut may keep this dispatch and drop the first, which has set all of its state.
  const { buffer } = set.descriptors[0];
  if (buffer?.can('TRANSFER_DST'))
    commands.run('vkCmdFillBuffer', {
      dstBuffer: buffer,
      dstOffset: buffer.base,
      size: buffer.size,
      data: world.dice.word(),
    });
  commands.run('vkCmdDispatch', { groupCountX: 1, groupCountY: 1, groupCountZ: 1 });
}

/** Rewrites one buffer of a set, which may hold stale descriptors. */
export function updateSet(world: World): void {
  const set = world.dice.pick(world.living(DescriptorSet).filter((each) => !each.reserved));
  const binding = set && world.dice.pick([...set.descriptors.keys()].filter((index) => set.descriptors[index].buffer));
  if (!set) return;
  const [{ type }, other] = [set.descriptors[binding], set.descriptors[1 - binding]?.buffer];
  const fits = ({ descriptors: { [binding]: found } }: DescriptorSet) =>
    found?.type === type && (!other || found.buffer?.apartFrom(other));
  const source = world.dice.oneIn(3) ? world.any(DescriptorSet, (each) => each !== set && fits(each)) : undefined;
  const descriptor = source ? undefined : anyBufferDescriptor(world, type, other);
  world.release(set);
  if (source) set.copy(binding, source);
  else set.write(new Map([[binding, descriptor as Descriptor]]));
}

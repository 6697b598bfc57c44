// Each step makes what it needs, or does nothing, so any list of steps is a valid program.
import { chase, link } from './addresses.js';
import { Buffer } from './buffers.js';
import { CommandBuffer, type Role, release, resetCommandPool } from './command-buffer.js';
import { resetDescriptorPool } from './descriptors.js';
import { FAMILY, openDevice } from './device.js';
import { anyDispatch, IndirectBuffer, updateSet } from './dispatches.js';
import { event } from './events.js';
import { hostImage, hostWrite } from './host-access.js';
import { anyImageInfo } from './image-infos.js';
import { Image } from './images.js';
import { Resource } from './memory.js';
import { anyPass } from './passes.js';
import { query } from './queries.js';
import { Results, readBack } from './read-backs.js';
import { defineBuffer, defineImage, newBuffer, newImage, rewriteLevels } from './resources.js';
import { handOver, share } from './sharing.js';
import { sparseBuffer, sparseImage } from './sparse.js';
import { blitImage, clear, copyBuffer, copyImage, copyTexels, fillBuffer, resolveImage } from './transfers.js';
import { VulkanObject, type World } from './world.js';

function rewrite(commands: CommandBuffer): void {
  const image = commands.world.any(Image);
  if (image) rewriteLevels(commands, image, ...commands.world.dice.span(image.info.levels));
}

function execute(commands: CommandBuffer): void {
  const fits = ({ role, state, queue }: CommandBuffer) =>
    role === 'secondary' && state === 'executable' && queue === commands.queue;
  const secondary = commands.world.any(CommandBuffer, fits);
  if (secondary) commands.execute(secondary);
}

const updateIndirect = (commands: CommandBuffer) => commands.world.living(IndirectBuffer)[0]?.update(commands);
const FOR_TRANSFER = [fillBuffer, copyBuffer, copyTexels, copyTexels, copyImage, copyImage];
const FOR_COMPUTE = [...FOR_TRANSFER, clear, anyDispatch, anyDispatch, anyDispatch, anyDispatch, updateIndirect];
const FOR_GRAPHICS = [...FOR_COMPUTE, blitImage, resolveImage];
const FOR_PRIMARY = [anyPass, anyPass, anyPass, anyPass, rewrite];

function addWork(commands: CommandBuffer): void {
  const { world, queue, secondary } = commands;
  const primary = secondary ? [] : [execute, execute, ...(queue.family === FAMILY.graphics ? FOR_PRIMARY : [])];
  world.dice.pick([...[FOR_GRAPHICS, FOR_COMPUTE, FOR_TRANSFER][queue.family], ...primary])(commands);
}

const anyQueue = ({ dice, device }: World) => (dice.oneIn(2) ? device.queues[0] : dice.pick(device.queues));

function work(world: World): void {
  const record = (commands: CommandBuffer) => {
    for (let left = world.dice.below(3); left >= 0; left--) addWork(commands);
  };
  CommandBuffer.now(world, record, anyQueue(world));
}

/** Goes on with a command buffer, which may have been begun frames ago. */
function extend(world: World, commands = world.any(CommandBuffer, ({ state }) => state === 'recording')): void {
  if (!commands) return;
  world.openRecordings++;
  addWork(commands);
  addWork(commands);
  world.openRecordings--;
  if (!world.dice.oneIn(4)) commands.end();
}

/** Begins a command buffer that outlives this step, or begins an old one again. */
function begin(world: World): void {
  const { dice } = world;
  const old = dice.oneIn(4)
    ? dice.pick(world.living(CommandBuffer).filter(({ role }) => role !== 'once' && role !== 'draws'))
    : undefined;
  if (old) world.release(old);
  extend(
    world,
    (
      old ?? new CommandBuffer(world, dice.pick<Role>(['reused', 'simultaneous', 'secondary']), anyQueue(world))
    ).begin(),
  );
}

function resubmit(world: World): void {
  const free = (each: CommandBuffer) => !world.inTail || each.role !== 'reused' || !world.submissions.inFlight(each);
  const commands = world.any(CommandBuffer, (each) => each.state === 'executable' && free(each));
  if (commands?.secondary) CommandBuffer.now(world, (primary) => primary.execute(commands), commands.queue);
  else commands?.submit();
}

function image(world: World): void {
  const original = world.any(Image, ({ info, placements }) => info.flags.includes('ALIAS') && placements.length);
  if (original && world.dice.oneIn(2)) return void new Image(world, original.info).aliasOf(original);
  const transient = world.dice.oneIn(12);
  const info = anyImageInfo(world, transient ? { shape: 'multisampled', usage: ['COLOR_ATTACHMENT'] } : {});
  if (info)
    newImage(
      world,
      transient ? { ...info, layers: 1, flags: [], usage: ['COLOR_ATTACHMENT', 'TRANSIENT_ATTACHMENT'] } : info,
    );
}

/** Gives its memory back to a resource that another has written over. */
function reclaim(world: World): void {
  const lost = (each: Resource) =>
    !each.usable &&
    !each.reserved &&
    !each.partner &&
    each.placements.length &&
    each.needs.every(({ usable }) => usable);
  const resource = world.dice.pick(world.living(Resource).filter(lost));
  if (resource instanceof Buffer) defineBuffer(resource);
  else if (resource instanceof Image) defineImage(resource);
}

/** A parent may go before its children. */
function destroy(world: World): void {
  const mortal = world.living(VulkanObject).filter((each) => !each.reserved);
  const type = world.dice.pick([...new Set(mortal.map((each) => each.type))]);
  if (type) world.destroy(world.dice.pick(mortal.filter((each) => each.type === type)));
}

function releaseEarly(world: World): void {
  const resource = world.any(Resource, ({ placements }) => !placements[0]?.memory.sharedBy);
  if (resource) release(resource, world.dice.pick(world.device.queues));
}

export function closeOwnDevice(world: World): void {
  const { own } = world;
  if (!own) return;
  world.on(own.device, () => {
    world.submissions.unblock();
    world.vk('vkDeviceWaitIdle');
    world.living(Results)[0]?.log();
    world.destroyAll();
    world.lines.calls.push(...own.destructions.flatMap(({ calls }) => calls));
    world.vk('vkDestroyDevice');
  });
  world.devices.pop();
  [world.own, world.device] = [undefined, world.devices[0]];
}

function ownDevice(world: World): void {
  if (world.own) return void closeOwnDevice(world);
  world.device = openDevice(world.script, world.lines, world.physicalDevice, world.platform);
  world.own = { device: world.device, shared: new Map(), destructions: [] };
  world.devices.push(world.device);
}

function switchDevice(world: World): void {
  world.device = world.devices[(world.devices.indexOf(world.device) + 1) % world.devices.length];
}

/** Each step, and how often it is taken. */
export const STEPS = {
  work: [work, 80],
  begin: [begin, 20],
  extend: [extend, 2],
  resubmit: [resubmit, 12],
  buffer: [newBuffer, 12],
  image: [image, 24],
  reclaim: [reclaim, 10],
  updateSet: [updateSet, 12],
  destroy: [destroy, 24],
  resetCommandPool: [resetCommandPool, 2],
  resetDescriptorPool: [resetDescriptorPool, 2],
  hostWrite: [hostWrite, 14],
  hostImage: [hostImage, 6],
  waitFence: [(world: World) => world.submissions.waitAnyFence(), 3],
  releaseEarly: [releaseEarly, 8],
  event: [event, 5],
  query: [query, 12],
  link: [link, 6],
  chase: [chase, 4],
  sparseBuffer: [sparseBuffer, 6],
  sparseImage: [sparseImage, 3],
  share: [share, 5],
  handOver: [handOver, 2],
  switchDevice: [switchDevice, 3],
  ownDevice: [ownDevice, 1],
  readBack: [(world: World) => readBack(world, 2), 4],
} satisfies Record<string, [(world: World) => unknown, number]>;

export type StepName = keyof typeof STEPS;

/** What carries on from a step. Chance alone would seldom put these together in a short program. */
export const SEQUELS: Partial<Record<StepName, StepName[]>> = {
  begin: ['resubmit', 'resubmit', 'extend'],
  event: ['event'],
  query: ['query'],
  link: ['link', 'chase', 'chase'],
  chase: ['link', 'chase'],
  sparseBuffer: ['sparseBuffer'],
  sparseImage: ['sparseImage', 'work'],
  share: ['handOver'],
  image: ['reclaim', 'hostImage', 'work'],
};

/** The steps that never wait, and so may come after a frame's last wait. */
export const TAIL_STEPS: readonly StepName[] = ['work', 'resubmit', 'releaseEarly', 'readBack'];

import type { Queue } from './device.js';
import type { Arguments } from './encode-call.js';
import type { Image, ImageState, Range } from './images.js';
import { Resource } from './memory.js';
import { reserved, VulkanObject, type World } from './world.js';

/** `once` is submitted straight after it is recorded. A `secondary` runs outside a pass, and `draws` inside one. */
export type Role = 'once' | 'reused' | 'simultaneous' | 'secondary' | 'draws';

const USAGE = {
  once: ['ONE_TIME_SUBMIT'],
  reused: [],
  simultaneous: ['SIMULTANEOUS_USE'],
  secondary: ['SIMULTANEOUS_USE'],
  draws: ['SIMULTANEOUS_USE', 'RENDER_PASS_CONTINUE'],
};
const IGNORED = 0xffffffff;
export const EXTERNAL = 0xfffffffe;
const ACCESS = { srcAccessMask: 'MEMORY_WRITE', dstAccessMask: ['MEMORY_READ', 'MEMORY_WRITE'] };
const STAGES = { srcStageMask: 'ALL_COMMANDS', dstStageMask: 'ALL_COMMANDS' };
/** The host may read whatever a command has written. */
const STAGES_AND_HOST = { ...STAGES, dstStageMask: ['ALL_COMMANDS', 'HOST'] };

class CommandPool extends VulkanObject {
  constructor(
    world: World,
    readonly queue: Queue,
  ) {
    super(world, 'CommandPool');
    reserved(this).create({ flags: 'RESET_COMMAND_BUFFER', queueFamilyIndex: queue.family });
  }
}

/** Resets every command buffer of one pool. */
export function resetCommandPool(world: World): void {
  const commandPool = world.dice.pick(world.living(CommandPool));
  if (!commandPool) return;
  for (const commands of world.living(CommandBuffer).filter(({ queue }) => queue === commandPool.queue)) {
    world.release(commands);
    commands.invalidate();
  }
  world.vk('vkResetCommandPool', { commandPool });
}

/** It knows the layouts that its commands expect to find, and those that they leave. */
export class CommandBuffer extends VulkanObject {
  state: 'initial' | 'recording' | 'executable' | 'invalid' = 'initial';
  readonly #pool: CommandPool;
  #layouts = new Map<ImageState, { image: Image; expects: Map<number, string>; leaves: Map<number, string> }>();

  constructor(
    world: World,
    readonly role: Role,
    readonly queue = world.device.queues[0],
  ) {
    const pool = world.living(CommandPool).find((each) => each.queue === queue) ?? new CommandPool(world, queue);
    super(world, 'CommandBuffer');
    this.#pool = pool;
    const pAllocateInfo = { commandPool: pool, level: this.secondary ? 'SECONDARY' : 'PRIMARY', commandBufferCount: 1 };
    world.vk('vkAllocateCommandBuffers', { pAllocateInfo, pCommandBuffers: [this] });
  }

  /** Records and submits at once. `prepared` says that the resources are already as the commands need them. */
  static now(
    world: World,
    record: (commands: CommandBuffer) => void,
    queue = world.device.queues[0],
    prepared = false,
  ): CommandBuffer {
    const idle = (each: CommandBuffer) =>
      each.role === 'once' && each.queue === queue && each.state === 'invalid' && !world.submissions.inFlight(each);
    const commands = (world.living(CommandBuffer).find(idle) ?? new CommandBuffer(world, 'once', queue)).begin();
    world.openRecordings++;
    record(commands);
    commands.end().submit(prepared);
    world.openRecordings--;
    return Object.assign(commands, { state: 'invalid', needs: [] });
  }

  get secondary(): boolean {
    return this.role === 'secondary' || this.role === 'draws';
  }

  override get usable(): boolean {
    return this.state !== 'invalid' && super.usable;
  }

  override invalidate(): void {
    this.state = 'invalid';
  }

  begin(inheritance: Arguments = {}): this {
    // One that was invalidated while it was being recorded cannot simply be begun again.
    if (this.role !== 'once' && this.state !== 'initial' && (this.state !== 'executable' || this.world.dice.oneIn(2)))
      this.emit('vkResetCommandBuffer', {});
    [this.state, this.needs, this.#layouts] = ['recording', [], new Map()];
    this.emit('vkBeginCommandBuffer', {
      pBeginInfo: { flags: USAGE[this.role], pInheritanceInfo: this.secondary ? inheritance : undefined },
    });
    return this;
  }

  end(): this {
    this.emit('vkEndCommandBuffer', {});
    this.state = 'executable';
    return this;
  }

  /** Records a command. The objects among its arguments are what it uses. */
  emit(name: string, args: Arguments): void {
    const visit = (value: unknown): void => {
      if (value instanceof VulkanObject) this.use(value);
      else if (Array.isArray(value) || value?.constructor === Object) Object.values(value).forEach(visit);
    };
    visit(args);
    this.world.vk(name, { commandBuffer: this, ...args });
  }

  /** Records a command, and a barrier that puts all later work after it. */
  run(name: string, args: Arguments): void {
    this.emit(name, args);
    this.emit('vkCmdPipelineBarrier', { ...STAGES_AND_HOST, pMemoryBarriers: [ACCESS] });
  }

  use(object: VulkanObject): void {
    if (!this.needs.includes(object)) this.needs.push(object);
  }

  barrier(
    { buffers = [], images = [] }: { buffers?: Arguments[]; images?: Arguments[] },
    from = IGNORED,
    to = IGNORED,
  ): void {
    const second = this.world.dice.oneIn(3);
    const fill = (barrier: Arguments) => ({
      ...barrier,
      ...ACCESS,
      ...(second && STAGES),
      srcQueueFamilyIndex: from,
      dstQueueFamilyIndex: to,
    });
    const barriers = { pBufferMemoryBarriers: buffers.map(fill), pImageMemoryBarriers: images.map(fill) };
    if (second)
      this.emit('vkCmdPipelineBarrier2', {
        pDependencyInfo: { ...barriers, pMemoryBarriers: [{ ...ACCESS, ...STAGES_AND_HOST }] },
      });
    else this.emit('vkCmdPipelineBarrier', { ...STAGES_AND_HOST, ...barriers, pMemoryBarriers: [ACCESS] });
  }

  /** Moves subresources to `optimal`, or now and then to GENERAL, and returns which. */
  prepare(image: Image, range: Range, optimal: string, discard = false): string {
    const layout = this.world.dice.oneIn(4) ? 'GENERAL' : optimal;
    this.transition(
      image,
      image.subresources(range).map((index) => [index, layout]),
      discard,
    );
    return layout;
  }

  transition(image: Image, targets: Iterable<[index: number, layout: string]>, discard = false): void {
    const { expects, leaves } = this.#layoutsOf(image);
    const changes: [number, string, string][] = [];
    for (const [index, layout] of targets) {
      if (!discard && !leaves.has(index)) expects.set(index, image.state.layouts[index]);
      const from = discard ? 'UNDEFINED' : (leaves.get(index) ?? image.state.layouts[index]);
      if (from !== layout) changes.push([index, from, layout]);
      leaves.set(index, layout);
    }
    if (changes.length) this.barrier({ images: image.transitions(changes) });
  }

  /** Notes a change of layout that a render pass makes. */
  leave(image: Image, range: Range, layout: string): void {
    for (const index of image.subresources(range)) this.#layoutsOf(image).leaves.set(index, layout);
  }

  execute(secondary: CommandBuffer): void {
    for (const { image, expects } of secondary.#layouts.values()) this.transition(image, expects);
    this.emit('vkCmdExecuteCommands', { pCommandBuffers: [secondary] });
    for (const { image, leaves } of secondary.#layouts.values()) {
      for (const [index, layout] of leaves) this.#layoutsOf(image).leaves.set(index, layout);
    }
  }

  submit(prepared = false): void {
    const { world, queue } = this;
    if (!prepared) {
      for (const each of this.closure()) if (each instanceof Resource) acquire(each, queue);
      const moved = [...this.#layouts.values()].filter(({ image, expects }) =>
        [...expects].some(([index, layout]) => image.state.layouts[index] !== layout),
      );
      const restore = (commands: CommandBuffer) => {
        for (const { image, expects } of moved) commands.transition(image, expects);
      };
      if (moved.length) CommandBuffer.now(world, restore, queue, true);
    }
    if (this.role === 'reused') world.submissions.settle(this);
    world.submissions.submit(queue, this);
    for (const [{ layouts }, { leaves }] of this.#layouts)
      for (const [index, layout] of leaves) layouts[index] = layout;
  }

  override emitDestroy(): void {
    this.world.vk('vkFreeCommandBuffers', { commandPool: this.#pool, pCommandBuffers: [this] });
  }

  #layoutsOf(image: Image) {
    this.use(image);
    const entry = this.#layouts.get(image.state) ?? { image, expects: new Map(), leaves: new Map() };
    this.#layouts.set(image.state, entry);
    return entry;
  }
}

/** Submits one half of a transfer between queue families, to the queue of `family`. */
export function submitTransfer(resource: Resource, family: number, from: number, to: number): void {
  const record = (commands: CommandBuffer) => commands.barrier(resource.transferBarriers(), from, to);
  CommandBuffer.now(resource.world, record, resource.device.queues[family], true);
}

/** The first half of a transfer. The second may come frames later. */
export function release(resource: Resource, { family }: Queue): void {
  const { ownership } = resource;
  if (ownership.family === undefined || ownership.family === family || ownership.released !== undefined) return;
  submitTransfer(resource, ownership.family, ownership.family, family);
  ownership.released = family;
}

/** Makes a resource the queue's own. */
export function acquire(resource: Resource, queue: Queue): void {
  const { ownership } = resource;
  while (ownership.family !== undefined && (ownership.family !== queue.family || ownership.released !== undefined)) {
    release(resource, queue);
    const family = ownership.released as number;
    submitTransfer(resource, family, ownership.family, family);
    Object.assign(ownership, { family, released: undefined });
  }
}

// Resources whose memory two devices share. One device has each at a time, and the host waits between them.
import { Buffer, bufferUsage } from './buffers.js';
import { acquire, CommandBuffer, EXTERNAL, submitTransfer } from './command-buffer.js';
import type { Device } from './device.js';
import { anyImageInfo } from './image-infos.js';
import { Image } from './images.js';
import { GRANULE, Memory, Resource } from './memory.js';
import { defineBuffer, defineImage } from './resources.js';
import type { World } from './world.js';

const HOST_PAGE = 4096;

function pair(world: World, other: Device, make: (importing: boolean) => Resource): Resource {
  const [first, second] = [make(false), world.on(other, () => make(true))];
  [first.partner, second.partner, second.ownership.away] = [second, first, true];
  second.claim();
  return first;
}

/** Allocates memory that is exported, or that imports what the last call exported. */
function byDescriptor(world: World) {
  const fd = world.script.variable('fd');
  return (size: unknown, importing: boolean) => {
    const pNext = importing
      ? { $: 'VkImportMemoryFdInfoKHR', handleType: 'OPAQUE_FD', fd }
      : { $: 'VkExportMemoryAllocateInfo', handleTypes: 'OPAQUE_FD' };
    // A trace lacks what others write to memory that cannot be mapped, and names such memory as inexact.
    const memory = new Memory(world, size, { type: 'coherent', pNext });
    if (!importing) world.vk('vkGetMemoryFdKHR', { pGetFdInfo: { memory, handleType: 'OPAQUE_FD' }, pFd: fd });
    return memory;
  };
}

function byHostPointer(world: World) {
  const pHostPointer = world.hostMemory(HOST_PAGE);
  const pNext = { $: 'VkImportMemoryHostPointerInfoEXT', handleType: 'HOST_ALLOCATION', pHostPointer };
  return () => Object.assign(new Memory(world, HOST_PAGE, { type: 'coherent', pNext }), { imported: pHostPointer });
}

export function share(world: World): void {
  const { dice } = world;
  const other = dice.pick(world.devices.filter((device) => device !== world.device));
  const kind = dice.pick(['image', 'image', 'buffer', 'host']);
  const allocate = kind === 'host' ? byHostPointer(world) : byDescriptor(world);
  const handleTypes = kind === 'host' ? 'HOST_ALLOCATION' : 'OPAQUE_FD';
  if (kind !== 'image') {
    const [size, usage] = [GRANULE * (1 + dice.below(4)), bufferUsage(world, [])];
    const make = (importing: boolean) =>
      new Buffer(world, size, usage)
        .createHandle(true, { pNext: { $: 'VkExternalMemoryBufferCreateInfo', handleTypes } })
        .bind(allocate(size, importing));
    return void defineBuffer(pair(world, other, make) as Buffer);
  }
  const info = anyImageInfo(world);
  if (!info || info.format.kind === 'planar') return;
  const make = (importing: boolean) => {
    const image = new Image(world, { ...info, flags: info.flags.filter((flag) => flag !== 'ALIAS') });
    image.createHandle(true, { pNext: { $: 'VkExternalMemoryImageCreateInfo', handleTypes } });
    return image.bind([{ memory: allocate(image.requiredSize(), importing), offset: 0 }]);
  };
  const image = pair(world, other, make) as Image;
  // The older validation layer does not learn a layout from an acquire, nor the newer when it checks a host copy.
  if (world.platform.driver === '1.3' || dice.oneIn(2) || image.can('HOST_TRANSFER'))
    world.on(other, () => releaseShared(image.partner as Image));
  image.ownership.released = undefined;
  defineImage(image);
}

/** Releases a shared resource, or acquires one that the other device has released, perhaps frames ago. */
export function handOver(world: World): void {
  const shared = world.objects.filter(
    (each): each is Resource => each instanceof Resource && each.alive && Boolean(each.partner) && each.needs[0].alive,
  );
  const waiting = shared.find(({ ownership }) => ownership.released === EXTERNAL);
  const resource = waiting ?? world.dice.pick(shared.filter(({ usable }) => usable));
  if (!resource) return;
  world.on(resource.device, () => (waiting ? acquireShared(resource) : releaseShared(resource)));
  if (waiting) world.device = resource.device;
  else if (world.dice.oneIn(2)) handOver(world);
}

function releaseShared(resource: Resource): void {
  const { world, partner } = resource;
  acquire(resource, resource.device.queues[0]);
  if (resource instanceof Image) {
    CommandBuffer.now(world, (commands) =>
      commands.transition(
        resource,
        resource.state.layouts.map((_, index) => [index, 'GENERAL']),
      ),
    );
  }
  submitTransfer(resource, 0, 0, EXTERNAL);
  world.submissions.settle(resource);
  resource.ownership.away = true;
  if (partner) partner.ownership.released = EXTERNAL;
}

function acquireShared(resource: Resource): void {
  if (resource instanceof Image) resource.state.layouts.fill('GENERAL');
  Object.assign(resource.ownership, { away: false, released: undefined });
  submitTransfer(resource, 0, EXTERNAL, 0);
}

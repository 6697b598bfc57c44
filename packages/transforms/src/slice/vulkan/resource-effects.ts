import type { Call } from '@pvrcbn/format';
import { VK, type VkBindImageMemoryInfo, type VkSparseImageMemoryRequirements } from '@pvrcbn/native-capture/vulkan';
import { rangesOfRuns } from '../../core/packed-runs.js';
import type { EffectTable } from './effect-table.js';
import { boxAt, EVERYTHING, Image, ImageView, Swapchain } from './image.js';
import { linkOf } from './link-of.js';
import { Buffer, BufferView, Memory } from './memory.js';
import { Device } from './objects.js';
import type { VulkanState } from './state.js';
import { copyTexels } from './transfer-effects.js';
import { WorkBuilder } from './work.js';

/** The host sees all of an image. */
export function showImage(state: VulkanState, image: Image | undefined): void {
  if (!image || !state.tracker.watched) return;
  const work = new WorkBuilder(state.tracker, image.device, undefined);
  work.readImage(image, EVERYTHING);
  work.finish();
}

function hostRead(
  { memory: id, offset, size }: { memory: number; offset: bigint; size: bigint },
  state: VulkanState,
): void {
  const [memory, begin, end] = [state.find(id, Memory), Number(offset), Number(offset + size)];
  if (!memory || !state.tracker.watched) return;
  for (const step of memory.contents.read(begin, end)) state.tracker.use(step);
  for (const image of memory.images) {
    if (!image.inMemory && image.placed.some((place) => place.begin < end && begin < place.end))
      showImage(state, image);
  }
}

function onHost(state: VulkanState, call: Call, effects: (work: WorkBuilder) => void): void {
  const device = state.find(call.args.device as number, Device);
  if (!device) return;
  const work = new WorkBuilder(state.tracker, device, device.mainQueue);
  work.work.onHost = true;
  work.work.commands.push(call);
  effects(work);
  work.finish();
}

type Binding = { readonly memory: number; readonly memoryOffset: bigint };

function bindBuffer(
  state: VulkanState,
  { buffer: id, memory: memoryId, memoryOffset }: Binding & { buffer: number },
  call: Call,
): void {
  const [buffer, memory] = [state.find(id, Buffer), state.find(memoryId, Memory)];
  if (!buffer || !memory) return;
  buffer.bound.set(0, buffer.size, memory, Number(memoryOffset));
  memory.device.bufferTypes.add(memory.typeIndex);
  buffer.restsOn.push(memory);
  state.addFact(buffer, 'binding', call);
}

function bindImage(
  state: VulkanState,
  info: Binding & { image: number; pNext?: VkBindImageMemoryInfo['pNext'] },
  call: Call,
): void {
  const [image, memory] = [state.find(info.image, Image), state.find(info.memory, Memory)];
  const shared = linkOf(info.pNext ?? [], 'VkBindImageMemorySwapchainInfoKHR');
  if (!image) return;
  if (memory) image.bind(memory, Number(info.memoryOffset));
  const alias = shared && state.find(shared.swapchain, Swapchain)?.images[shared.imageIndex];
  if (alias) [image.contents, image.presented] = [alias.contents, alias.presented];
  state.addFact(image, `binding ${image.placed.length}`, call);
}

/** A player on another device needs to know where the program thought that rows lie. */
function rememberLayout(
  { image, pSubresource }: { image: number; pSubresource: object },
  state: VulkanState,
  call: Call,
): void {
  const [found, key] = [state.find(image, Image), `layout ${JSON.stringify(pSubresource)}`];
  if (!found?.hasFact(key)) state.addFact(found, key, call);
}

function rememberBlocks(
  state: VulkanState,
  id: number,
  answers: readonly VkSparseImageMemoryRequirements[] | null | undefined,
  call: Call,
): void {
  const image = state.find(id, Image);
  if (!image?.sparse || !answers?.length || image.sparse.requirements.length) return;
  image.sparse.requirements = answers;
  state.addFact(image, 'sparse requirements', call);
}

export const RESOURCE_EFFECTS: EffectTable<VulkanState> = {
  vkAllocateMemory({ pAllocateInfo: { allocationSize, memoryTypeIndex, pNext }, pMemory }, state) {
    const memory = state.made(pMemory, Memory);
    const flags = memory.device.description?.pMemoryProperties.memoryTypes?.[memoryTypeIndex]?.propertyFlags ?? ~0;
    memory.hostVisible = (flags & VK.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) !== 0;
    const dedication = linkOf(pNext, 'VkMemoryDedicatedAllocateInfo');
    const allocateFlags = linkOf(pNext, 'VkMemoryAllocateFlagsInfo')?.flags ?? 0;
    memory.typeIndex = memoryTypeIndex;
    memory.isProtected = !memory.hostVisible && (flags & VK.VK_MEMORY_PROPERTY_PROTECTED_BIT) !== 0;
    memory.dedicated = Boolean(dedication?.image || dedication?.buffer);
    memory.external = pNext.some((link) => /^Vk(Import|Export)Memory/.test(link.$type));
    memory.addressable = (allocateFlags & VK.VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT) !== 0;
    memory.contents.size = Number(allocationSize);
  },
  vkSetDeviceMemoryPriorityEXT: ({ memory }, state, call) =>
    state.addFact(state.find(memory, Memory), 'priority', call),
  carbonWriteMemory({ memory, offset, runs, data }, state) {
    if (!data) return undefined;
    const intervals = rangesOfRuns(Number(offset), runs, data.size);
    return state.find(memory, Memory)?.contents.hostWrite(intervals, data);
  },
  carbonReadMemory: hostRead,
  carbonFetchMemory: hostRead,
  carbonShowImage: ({ image }, state) => showImage(state, state.find(image, Image)),

  vkCreateBuffer({ pCreateInfo, pBuffer }, state) {
    const buffer = state.made(pBuffer, Buffer);
    buffer.size = Number(pCreateInfo.size);
    buffer.sparse = (pCreateInfo.flags & VK.VK_BUFFER_CREATE_SPARSE_BINDING_BIT) !== 0;
  },
  vkBindBufferMemory: (args, state, call) => bindBuffer(state, args, call),
  vkBindBufferMemory2({ pBindInfos }, state, call) {
    for (const info of pBindInfos ?? []) bindBuffer(state, info, call.with({ bindInfoCount: 1, pBindInfos: [info] }));
  },
  vkGetBufferDeviceAddress({ pInfo }, state, call) {
    const buffer = state.find(pInfo.buffer, Buffer);
    if (!buffer || buffer.address !== undefined) return;
    buffer.address = call.result as bigint;
    state.addFact(buffer, 'address', call);
    state.addressedBuffers.add(buffer);
    for (const earlier of buffer.device.retiredAddresses.sharedWith(buffer)) state.tracker.use(earlier);
  },
  vkCreateBufferView({ pCreateInfo, pView }, state) {
    const view = state.made(pView, BufferView);
    view.buffer = state.find(pCreateInfo.buffer, Buffer);
    view.offset = Number(pCreateInfo.offset);
    view.size = Number(pCreateInfo.range);
    if (view.buffer) view.restsOn.push(view.buffer);
  },

  vkCreateImage: ({ pCreateInfo, pImage }, state) => state.made(pImage, Image).define(pCreateInfo),
  carbonDescribeImage({ image: id, pMemoryRequirements }, state, call) {
    const image = state.find(id, Image);
    if (image) image.size = Number(pMemoryRequirements.size) || undefined;
    if (image?.sparse && pMemoryRequirements.alignment) image.sparse.blockSize = Number(pMemoryRequirements.alignment);
    state.addFact(image, 'description', call);
  },
  vkGetImageSparseMemoryRequirements: ({ image, pSparseMemoryRequirements: answers }, state, call) =>
    rememberBlocks(state, image, answers, call),
  vkGetImageSparseMemoryRequirements2: ({ pInfo, pSparseMemoryRequirements: answers }, state, call) =>
    rememberBlocks(
      state,
      pInfo.image,
      answers?.map(({ memoryRequirements }) => memoryRequirements),
      call,
    ),
  vkGetImageSubresourceLayout: rememberLayout,
  vkGetImageSubresourceLayout2: rememberLayout,
  vkBindImageMemory: (args, state, call) => bindImage(state, args, call),
  vkBindImageMemory2({ pBindInfos }, state, call) {
    // The planes of one image must be bound in one call.
    for (const info of pBindInfos ?? []) {
      const memory = state.find(info.memory, Memory);
      const own = (pBindInfos ?? []).filter(({ image }) => image === info.image);
      if (info === own.at(-1)) bindImage(state, info, call.with({ bindInfoCount: own.length, pBindInfos: own }));
      else if (memory) state.find(info.image, Image)?.bind(memory, Number(info.memoryOffset));
    }
  },
  vkCreateImageView({ pCreateInfo, pView }, state) {
    const view = state.made(pView, ImageView);
    view.image = state.find(pCreateInfo.image, Image);
    view.range = pCreateInfo.subresourceRange;
    if (view.image) view.restsOn.push(view.image);
  },

  vkTransitionImageLayout({ pTransitions }, state) {
    for (const { image, subresourceRange, oldLayout, newLayout } of pTransitions ?? []) {
      state.find(image, Image)?.transition(subresourceRange, oldLayout, newLayout);
    }
  },
  vkCopyMemoryToImage: ({ pCopyMemoryToImageInfo: { dstImage, pRegions } }, state, call) =>
    onHost(state, call, (work) => {
      for (const each of pRegions ?? [])
        work.writeImage(state.find(dstImage, Image), each.imageSubresource, boxAt(each.imageOffset, each.imageExtent));
    }),
  vkCopyImageToMemory: ({ pCopyImageToMemoryInfo: { srcImage, pRegions } }, state, call) =>
    onHost(state, call, (work) => {
      for (const each of pRegions ?? [])
        work.readImage(state.find(srcImage, Image), each.imageSubresource, boxAt(each.imageOffset, each.imageExtent));
    }),
  vkCopyImageToImage: ({ pCopyImageToImageInfo: { srcImage, dstImage, pRegions } }, state, call) =>
    onHost(state, call, (work) => copyTexels(work, state.find(srcImage, Image), state.find(dstImage, Image), pRegions)),
};

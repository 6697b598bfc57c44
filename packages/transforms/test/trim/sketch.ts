import { streamOf } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { applyTransforms } from '../../src/index.js';

const [device, queue, commandPool, commandBuffer] = [3, 4, 5, 6];

/** Writes a Vulkan trace by hand, with no driver. A frame ends at each `frame()`. */
export class Sketch {
  calls = [];
  #frame = 0;
  #id = 100;

  constructor({ allocationLimit = 4096 } = {}) {
    this.add('vkCreateInstance', { pCreateInfo: {}, pInstance: 1 });
    this.add('vkEnumeratePhysicalDevices', { instance: 1, pPhysicalDeviceCount: 1, pPhysicalDevices: [2] });
    const pMemoryProperties = { memoryTypeCount: 2, memoryTypes: [{ propertyFlags: 1 }, { propertyFlags: 6 }] };
    const pProperties = { limits: { maxMemoryAllocationCount: allocationLimit } };
    this.add('carbonDescribeDevice', { instance: 1, physicalDevice: 2, pProperties, pMemoryProperties });
    this.add('vkCreateDevice', { physicalDevice: 2, pCreateInfo: {}, pDevice: device });
    this.add('vkGetDeviceQueue', { device, pQueue: queue });
    this.add('vkCreateCommandPool', { device, pCreateInfo: {}, pCommandPool: commandPool });
    this.add('vkAllocateCommandBuffers', {
      device,
      pAllocateInfo: { commandPool, commandBufferCount: 1 },
      pCommandBuffers: [commandBuffer],
    });
  }

  /** Adds a call, filling in its device or command buffer. */
  add(name, args, place = {}) {
    const [{ name: first }] = vulkan.schema.command(name).signature.params;
    const owner = { device, queue, commandBuffer }[first];
    return this.push(vulkan.create(name, { ...(owner && { [first]: owner }), ...args }), place);
  }

  push(call, place = {}) {
    this.calls.push(call.at({ number: this.calls.length, frame: this.#frame, ...place }));
    return this;
  }

  frame() {
    this.add('vkQueueWaitIdle', {}, { endsFrame: true });
    this.#frame++;
    return this;
  }

  create(name, output, pCreateInfo) {
    this.add(name, { pCreateInfo, [output]: ++this.#id });
    return this.#id;
  }

  memory(allocationSize, memoryTypeIndex = 1) {
    this.add('vkAllocateMemory', { pAllocateInfo: { allocationSize, memoryTypeIndex }, pMemory: ++this.#id });
    return this.#id;
  }

  buffer(size, memory = this.memory(size), memoryOffset = 0) {
    const buffer = this.create('vkCreateBuffer', 'pBuffer', { size });
    this.add('vkBindBufferMemory', { buffer, memory, memoryOffset });
    return { buffer, memory };
  }

  image() {
    const info = {
      imageType: 1,
      format: VK.VK_FORMAT_R8_UNORM,
      extent: { width: 8, height: 8, depth: 1 },
      mipLevels: 1,
      arrayLayers: 1,
      samples: 1,
    };
    const image = this.create('vkCreateImage', 'pImage', info);
    this.add('vkBindImageMemory', { image, memory: this.memory(64, 0) });
    return image;
  }

  write({ memory }, offset, bytes) {
    return this.add('carbonWriteMemory', { memory, offset, dataSize: bytes.length, data: Uint8Array.from(bytes) });
  }

  /** The host reads what the device left. */
  read({ memory }, offset, size) {
    return this.add('carbonReadMemory', { memory, offset, size });
  }

  /** Records and submits commands, each a name and its arguments. */
  submit(...commands) {
    this.add('vkBeginCommandBuffer', { pBeginInfo: {} });
    for (const command of commands) Array.isArray(command) ? this.add(...command) : this.push(command);
    this.add('vkEndCommandBuffer', {});
    return this.add('vkQueueSubmit', {
      submitCount: 1,
      pSubmits: [{ commandBufferCount: 1, pCommandBuffers: [commandBuffer] }],
    });
  }

  async through(...transforms) {
    const { calls, reports } = applyTransforms(streamOf(this.calls), transforms);
    const all = [];
    for await (const call of calls) all.push(call);
    const named = (name, setup = true) =>
      all.filter((call) => call.name === name && call.setup === setup).map(({ args }) => args);
    return { calls: all, named, report: reports.at(-1) };
  }
}

export const fill = ({ buffer }, data, dstOffset = 0, size = 16) => [
  'vkCmdFillBuffer',
  { dstBuffer: buffer, dstOffset, size, data },
];

export const copy = (from, to, size = 16, srcOffset = 0) => [
  'vkCmdCopyBuffer',
  { srcBuffer: from.buffer, dstBuffer: to.buffer, regionCount: 1, pRegions: [{ srcOffset, size }] },
];

/** A new image, and the commands of a render pass that has it as an attachment to clear. */
export function passOver(sketch, usedBySubpass) {
  const [image, layout] = [sketch.image(), VK.VK_IMAGE_LAYOUT_GENERAL];
  const subresourceRange = { aspectMask: 1, levelCount: 1, layerCount: 1 };
  const view = sketch.create('vkCreateImageView', 'pView', { image, subresourceRange });
  const renderPass = sketch.create('vkCreateRenderPass', 'pRenderPass', {
    attachmentCount: 1,
    pAttachments: [{ loadOp: VK.VK_ATTACHMENT_LOAD_OP_CLEAR, initialLayout: layout, finalLayout: layout }],
    subpassCount: 1,
    pSubpasses: [usedBySubpass ? { colorAttachmentCount: 1, pColorAttachments: [{ layout }] } : {}],
  });
  const info = { renderPass, attachmentCount: 1, pAttachments: [view], layers: 1 };
  const framebuffer = sketch.create('vkCreateFramebuffer', 'pFramebuffer', info);
  const pRenderPassBegin = { renderPass, framebuffer, renderArea: { extent: { width: 8, height: 8 } } };
  const commands = [
    ['vkCmdBeginRenderPass', { pRenderPassBegin }],
    ['vkCmdEndRenderPass', {}],
  ];
  return { image, framebuffer, commands };
}

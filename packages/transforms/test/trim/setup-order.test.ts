import { VK } from '@pvrcbn/native-capture/vulkan';
import { describe, expect, it } from 'vitest';
import { trim } from '../../src/index.js';
import { copy, Sketch } from './sketch.js';

const IMAGE = {
  ...{ imageType: 1, format: VK.VK_FORMAT_R8_UNORM, extent: { width: 8, height: 8, depth: 1 } },
  ...{ mipLevels: 1, arrayLayers: 1, samples: 1 },
};
const subresourceRange = { aspectMask: 1, levelCount: 1, layerCount: 1 };

const transition = (image: number, oldLayout: number, newLayout: number) => [
  'vkCmdPipelineBarrier',
  { imageMemoryBarrierCount: 1, pImageMemoryBarriers: [{ image, oldLayout, newLayout, subresourceRange }] },
];

const timeline = (sketch: Sketch) =>
  sketch.create('vkCreateSemaphore', 'pSemaphore', {
    pNext: [{ $type: 'VkSemaphoreTypeCreateInfo', semaphoreType: 1 }],
  });

const waitingFor = (semaphore: number) => ({
  pNext: [{ $type: 'VkTimelineSemaphoreSubmitInfo', waitSemaphoreValueCount: 1, pWaitSemaphoreValues: [1n] }],
  waitSemaphoreCount: 1,
  pWaitSemaphores: [semaphore],
});

async function setupOf(sketch: Sketch) {
  return (await sketch.through(trim({ frames: 1 }))).calls.filter(({ setup }) => setup);
}

describe('a Vulkan set-up', () => {
  it('takes an image out of the undefined layout before it fills a buffer that aliases the image', async () => {
    const sketch = new Sketch();
    const [memory, image] = [sketch.memory(64), sketch.create('vkCreateImage', 'pImage', IMAGE)];
    sketch.add('carbonDescribeImage', { image, pMemoryRequirements: { size: 64 } });
    sketch.add('vkBindImageMemory', { image, memory }).submit(transition(image, 0, VK.VK_IMAGE_LAYOUT_GENERAL));
    const [alias, result] = [sketch.buffer(16, memory), sketch.buffer(16)];
    sketch.write(alias, 0, [1, 2, 3, 4]).frame();
    sketch.submit(copy(alias, result), transition(image, 0, VK.VK_IMAGE_LAYOUT_GENERAL)).frame();

    const setup = await setupOf(sketch);
    const discards = setup.findLastIndex(({ args }) => args.pImageMemoryBarriers?.some(({ oldLayout }) => !oldLayout));
    const submitted = setup.findIndex(({ name }, at) => name === 'vkQueueSubmit' && at > discards);
    expect(discards).toBeGreaterThan(0);
    expect(setup.findIndex(({ name }) => name === 'carbonWriteMemory')).toBeGreaterThan(submitted);
  });

  it('makes blocked submits again in their order, so that no binary wait comes before its signal', async () => {
    const sketch = new Sketch();
    const [gate, binary, other] = [timeline(sketch), sketch.create('vkCreateSemaphore', 'pSemaphore', {}), 7];
    sketch.add('vkGetDeviceQueue', { queueIndex: 1, pQueue: other });
    const submit = (batch: object, place = {}) =>
      sketch.add('vkQueueSubmit', { submitCount: 1, pSubmits: [batch], ...place });
    submit(waitingFor(gate));
    submit({ ...waitingFor(gate), signalSemaphoreCount: 1, pSignalSemaphores: [binary] }, { queue: other });
    submit({ waitSemaphoreCount: 1, pWaitSemaphores: [binary] });
    const submits = sketch.calls.slice(-3).map(({ number }) => number);
    sketch.add('vkQueueWaitIdle', { queue: 0 }, { endsFrame: true });
    sketch.add('vkSignalSemaphore', { pSignalInfo: { semaphore: gate, value: 1n } }, { frame: 1, endsFrame: true });

    const setup = await setupOf(sketch);
    expect(setup.filter(({ name }) => name === 'vkQueueSubmit').map(({ number }) => number)).toEqual(submits);
  });

  it('binds a sparse image before it makes its view, though the bind had waited on its queue', async () => {
    const sketch = new Sketch();
    const [gate, memory] = [timeline(sketch), sketch.memory(65536, 0)];
    const image = sketch.create('vkCreateImage', 'pImage', { ...IMAGE, flags: VK.VK_IMAGE_CREATE_SPARSE_BINDING_BIT });
    const pImageOpaqueBinds = [{ image, bindCount: 1, pBinds: [{ size: 65536, memory }] }];
    const pBindInfo = [{ ...waitingFor(gate), imageOpaqueBindCount: 1, pImageOpaqueBinds }];
    sketch.add('vkQueueBindSparse', { bindInfoCount: 1, pBindInfo });
    const view = sketch.create('vkCreateImageView', 'pView', { image, subresourceRange });
    sketch.add('vkSignalSemaphore', { pSignalInfo: { semaphore: gate, value: 1n } }).frame();
    sketch.create('vkCreateFramebuffer', 'pFramebuffer', { attachmentCount: 1, pAttachments: [view] });

    const names = (await setupOf(sketch.frame())).map(({ name }) => name);
    expect(names.filter((name) => /BindSparse|ImageView/.test(name))).toEqual([
      'vkQueueBindSparse',
      'vkCreateImageView',
    ]);
  });

  it('releases a buffer that the kept frames acquire, though the host has since written all of it', async () => {
    const sketch = new Sketch();
    const [moved, other] = [sketch.buffer(4), 7];
    sketch.add('vkGetDeviceQueue', { queueFamilyIndex: 1, pQueue: other });
    const pBufferMemoryBarriers = [{ buffer: moved.buffer, size: 4, dstQueueFamilyIndex: 1 }];
    const transfer = ['vkCmdPipelineBarrier', { bufferMemoryBarrierCount: 1, pBufferMemoryBarriers }];
    sketch.submit(transfer).write(moved, 0, [1, 2, 3, 4]).frame().submit(transfer);
    sketch.push(sketch.calls.pop().with({ queue: other })).frame();

    const barriers = (await setupOf(sketch)).flatMap(({ args }) => args.pBufferMemoryBarriers ?? []);
    expect(barriers).toMatchObject([{ buffer: moved.buffer, srcQueueFamilyIndex: 0, dstQueueFamilyIndex: 1 }]);
  });

  it('begins no query in a command buffer that has dispatched, which would crash lavapipe 22', async () => {
    const sketch = new Sketch();
    const pBindings = [{ descriptorType: VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, descriptorCount: 1 }];
    const setLayout = sketch.create('vkCreateDescriptorSetLayout', 'pSetLayout', { bindingCount: 1, pBindings });
    const descriptorPool = sketch.create('vkCreateDescriptorPool', 'pDescriptorPool', {});
    const [set, result] = [8, sketch.buffer(16)];
    const pAllocateInfo = { descriptorPool, descriptorSetCount: 1, pSetLayouts: [setLayout] };
    sketch.add('vkAllocateDescriptorSets', { pAllocateInfo, pDescriptorSets: [set] });
    const write = { dstSet: set, ...pBindings[0], pBufferInfo: [{ buffer: result.buffer, range: 16 }] };
    sketch.add('vkUpdateDescriptorSets', { descriptorWriteCount: 1, pDescriptorWrites: [write] });
    const pipelineBindPoint = VK.VK_PIPELINE_BIND_POINT_COMPUTE;
    const [queryPool, timed] = [0, 1].map(() => sketch.create('vkCreateQueryPool', 'pQueryPool', { queryCount: 1 }));
    const query = (queryPool: number, ...inside: unknown[]) => [
      ['vkCmdBeginQuery', { queryPool }],
      ...inside,
      ['vkCmdEndQuery', { queryPool }],
    ];
    const bind = ['vkCmdBindDescriptorSets', { pipelineBindPoint, descriptorSetCount: 1, pDescriptorSets: [set] }];
    sketch
      .submit(...query(timed, bind, ['vkCmdDispatch', {}]))
      .submit(...query(queryPool))
      .frame();
    const fetch = (queryPool: number) => [
      'vkCmdCopyQueryPoolResults',
      { queryPool, queryCount: 1, dstBuffer: result.buffer },
    ];
    sketch.submit(fetch(timed), fetch(queryPool)).frame();

    const names = (await setupOf(sketch))
      .map(({ name }) => name)
      .filter((name) => /Dispatch|BeginQuery|Submit/.test(name));
    expect(names).toEqual(['vkCmdBeginQuery', 'vkCmdDispatch', 'vkQueueSubmit', 'vkCmdBeginQuery', 'vkQueueSubmit']);
  });
});

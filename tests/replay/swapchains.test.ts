import { join } from 'node:path';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { expect, test } from 'vitest';
import { display, framesIn, pixelAt, readFrame, scratch, witnessEnv } from '../support/index.js';
import { imageBarrier, QUEUE, WrittenCalls, wholeImage } from './written-calls.js';

const GENERAL = VK.VK_IMAGE_LAYOUT_GENERAL;

/** Calls with a swapchain of two images. `draw` gives the commands that fill one with a shade of red. */
function withSwapchain(imageFormat) {
  const written = new WrittenCalls({
    ...{ enabledExtensionCount: 1, ppEnabledExtensionNames: ['VK_KHR_swapchain'] },
    pNext: [{ $type: 'VkPhysicalDeviceTimelineSemaphoreFeatures', timelineSemaphore: 1 }],
  });
  const [swapchain, ...images] = [0, 1, 2].map(written.newId);
  const imageUsage = VK.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  const pCreateInfo = { imageFormat, imageExtent: { width: 32, height: 16 }, imageArrayLayers: 1, imageUsage };
  written.onDevice('vkCreateSwapchainKHR', { pCreateInfo, pSwapchain: swapchain });
  written.onDevice('vkGetSwapchainImagesKHR', { swapchain, pSwapchainImageCount: 2, pSwapchainImages: images });
  const draw = (index, red) => {
    const [image, pColor] = [images[index], { float32: [red / 255, 0, 0, 1] }];
    return [
      imageBarrier({ image }),
      ['vkCmdClearColorImage', { image, imageLayout: GENERAL, pColor, rangeCount: 1, pRanges: [wholeImage()] }],
      imageBarrier({ image, oldLayout: GENERAL, newLayout: VK.VK_IMAGE_LAYOUT_PRESENT_SRC_KHR }),
    ];
  };
  const present = (index) => {
    const pPresentInfo = { swapchainCount: 1, pSwapchains: [swapchain], pImageIndices: [index] };
    written.add('vkQueuePresentKHR', { queue: QUEUE, pPresentInfo });
    written.endFrame();
  };
  return { written, swapchain, draw, present };
}

test('a format that the window lacks is converted for it', async () => {
  const { written, draw, present } = withSwapchain(VK.VK_FORMAT_R16G16B16A16_SFLOAT);
  written.run(draw(1, 51));
  present(1);
  const shown = join(scratch(), 'shown');
  const { problems } = await written.play({ offscreen: false, env: { ...(await display()), ...witnessEnv(shown) } });
  expect(problems).toEqual([]);
  expect(framesIn(shown)).toEqual([0]);
  expect(pixelAt(readFrame(shown, 0), 31, 15)).toEqual([51, 0, 0]);
});

test('frames are acquired and presented while the queue waits for a signal that comes later', async () => {
  const { written, swapchain, draw, present } = withSwapchain(VK.VK_FORMAT_B8G8R8A8_UNORM);
  const timeline = { $type: 'VkSemaphoreTypeCreateInfo', semaphoreType: VK.VK_SEMAPHORE_TYPE_TIMELINE };
  const [semaphore, fence] = [written.create('Semaphore', { pNext: [timeline] }), written.create('Fence', {})];
  for (const value of [1, 2, 3]) {
    const pNext = [
      { $type: 'VkTimelineSemaphoreSubmitInfo', waitSemaphoreValueCount: 1, pWaitSemaphoreValues: [value] },
    ];
    const waits = { waitSemaphoreCount: 1, pWaitSemaphores: [semaphore], pWaitDstStageMask: [1] };
    written.add('vkQueueSubmit', { queue: QUEUE, submitCount: 1, pSubmits: [{ pNext, ...waits }] });
    written.onDevice('vkAcquireNextImageKHR', { swapchain, fence, pImageIndex: value % 2 });
    written.onDevice('vkWaitForFences', { fenceCount: 1, pFences: [fence], waitAll: 1 });
    written.onDevice('vkResetFences', { fenceCount: 1, pFences: [fence] });
    written.submit(draw(value % 2, value));
    present(value % 2);
    written.onDevice('vkSignalSemaphore', { pSignalInfo: { semaphore, value } });
  }
  const { problems, pictures } = await written.play({ screenshots: 'all', waitLimit: 20 });
  expect(problems).toEqual([]);
  expect(pictures.map(({ frame, pass, pixels }) => [frame, pass, pixels[0]].join())).toEqual([
    '0,1,1',
    '1,1,2',
    '2,1,3',
  ]);
});

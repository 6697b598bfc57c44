import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import {
  VK,
  type VkImageCreateInfo,
  type VkImageSubresourceRange,
  type VkImageViewCreateInfo,
  type VkRenderPassCreateInfo,
  type VkRenderPassCreateInfo2,
  type VkSwapchainCreateInfoKHR,
  type VulkanCall,
} from '@pvrcbn/native-capture/vulkan';

export type Image = Pick<
  VkImageCreateInfo,
  'format' | 'extent' | 'samples' | 'mipLevels' | 'arrayLayers' | 'imageType'
> & {
  readonly device: number;
  /** Missing for a swapchain's image. */
  readonly usage?: number;
  readonly swapchain?: number;
  /** By `level * arrayLayers + layer`. Those that are missing have `initialLayout`. */
  readonly layouts: Map<number, number>;
  readonly initialLayout: number;
};

export type RenderPass = VkRenderPassCreateInfo | VkRenderPassCreateInfo2;

export const hasColour = (format: number): boolean =>
  internalFacts.aspectsOf(format)[0]?.aspect === VK.VK_IMAGE_ASPECT_COLOR_BIT;

/** Follows images, their layouts, and the views, framebuffers and render passes that lead to them. */
export class Images {
  readonly images = new Map<number, Image>();
  readonly views = new Map<number, VkImageViewCreateInfo>();
  readonly framebuffers = new Map<number, readonly number[]>();
  readonly renderPasses = new Map<number, RenderPass>();
  readonly swapchainImages = new Map<number, readonly number[]>();
  readonly #swapchains = new Map<number, VkSwapchainCreateInfoKHR>();

  forget(id: number): void {
    const { images, views, framebuffers, renderPasses, swapchainImages } = this;
    for (const map of [images, views, framebuffers, renderPasses, swapchainImages, this.#swapchains]) map.delete(id);
  }

  /** `call` has its canonical name. */
  observe(call: VulkanCall): void {
    switch (call.name) {
      case 'vkCreateImage':
        this.images.set(call.args.pImage ?? 0, {
          ...call.args.pCreateInfo,
          device: call.args.device,
          layouts: new Map(),
        });
        break;
      case 'vkCreateSwapchainKHR':
        this.#swapchains.set(call.args.pSwapchain ?? 0, call.args.pCreateInfo);
        break;
      case 'vkGetSwapchainImagesKHR':
        if (call.args.pSwapchainImages) this.swapchainImages.set(call.args.swapchain, call.args.pSwapchainImages);
        for (const image of call.args.pSwapchainImages ?? []) this.#addSwapchainImage(image, call.args);
        break;
      case 'vkCreateImageView':
        this.views.set(call.args.pView ?? 0, call.args.pCreateInfo);
        break;
      case 'vkCreateFramebuffer':
        this.framebuffers.set(call.args.pFramebuffer ?? 0, call.args.pCreateInfo.pAttachments ?? []);
        break;
      case 'vkCreateRenderPass':
      case 'vkCreateRenderPass2':
        this.renderPasses.set(call.args.pRenderPass ?? 0, call.args.pCreateInfo);
        break;
      case 'vkTransitionImageLayout':
        for (const { image, subresourceRange, newLayout } of call.args.pTransitions ?? []) {
          this.transition(image, subresourceRange, newLayout);
        }
        break;
    }
  }

  transition(id: number, range: VkImageSubresourceRange, layout: number): void {
    const image = this.images.get(id);
    if (!image) return;
    // Of a depth and stencil image, only the depth is ever shown.
    if (range.aspectMask === VK.VK_IMAGE_ASPECT_STENCIL_BIT && image.format !== VK.VK_FORMAT_S8_UINT) return;
    // The layers of a view of a volume are its slices, which share one layout.
    const firstLayer = image.imageType === VK.VK_IMAGE_TYPE_3D ? 0 : range.baseArrayLayer;
    const levels = Math.min(image.mipLevels, range.baseMipLevel + range.levelCount);
    const layers = Math.min(image.arrayLayers, firstLayer + range.layerCount);
    for (let level = range.baseMipLevel; level < levels; level++) {
      for (let layer = firstLayer; layer < layers; layer++)
        image.layouts.set(level * image.arrayLayers + layer, layout);
    }
  }

  layoutOf(image: Image, level: number, layer: number): number {
    return image.layouts.get(level * image.arrayLayers + layer) ?? image.initialLayout;
  }

  #addSwapchainImage(id: number, { device, swapchain }: { device: number; swapchain: number }): void {
    const info = this.#swapchains.get(swapchain);
    if (!info || this.images.has(id)) return;
    this.images.set(id, {
      device,
      swapchain,
      format: info.imageFormat,
      extent: { ...info.imageExtent, depth: 1 },
      imageType: VK.VK_IMAGE_TYPE_2D,
      samples: 1,
      mipLevels: 1,
      arrayLayers: info.imageArrayLayers,
      initialLayout: VK.VK_IMAGE_LAYOUT_UNDEFINED,
      layouts: new Map(),
    });
  }
}

import type { CallStream } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { VK, type VkImageCreateInfo, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../../../model/vulkan/canonical.js';
import { descriptorWrites } from '../../../model/vulkan/descriptors.js';
import type { Images } from '../../../model/vulkan/images.js';
import { passBegunBy } from '../../../model/vulkan/passes.js';
import { transferOf } from '../../../model/vulkan/transfers.js';
import { VulkanModel } from '../../../model/vulkan/vulkan-model.js';

/** Under these an image's size is known to other objects, or to the program. */
const FIXED_SIZE =
  VK.VK_IMAGE_CREATE_SPARSE_BINDING_BIT |
  VK.VK_IMAGE_CREATE_ALIAS_BIT |
  VK.VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
  VK.VK_IMAGE_CREATE_CORNER_SAMPLED_BIT_NV;

function isTexture({ usage, flags, samples, format }: VkImageCreateInfo): boolean {
  const [block] = internalFacts.aspectsOf(format);
  const isChroma = block?.width === 2 && block.height === 1;
  const plain = block?.aspect === VK.VK_IMAGE_ASPECT_COLOR_BIT && !isChroma && samples === 1;
  return plain && (usage & VK.VK_IMAGE_USAGE_SAMPLED_BIT) !== 0 && !(flags & FIXED_SIZE);
}

/** The images whose size the call depends on. */
function* sizedBy(call: VulkanCall, images: Images): Generator<number | undefined> {
  const imageOf = (view: number) => images.views.get(view)?.image;
  const isCompressed = (image = 0) => internalFacts.aspectsOf(images.images.get(image)?.format ?? 0)[0]?.width > 1;
  const transfer = transferOf(call);
  if (transfer?.srcImage !== transfer?.dstImage) yield transfer?.srcImage;
  if (call.name.startsWith('vkCmdResolve') || isCompressed(transfer?.srcImage)) yield transfer?.dstImage;
  if (call.name.startsWith('vkCmdCopyImage') && isCompressed(transfer?.dstImage)) yield transfer?.dstImage;
  yield* [...(passBegunBy(call, images)?.finalLayouts.keys() ?? [])].map(imageOf);
  for (const { descriptorType, pImageInfo } of descriptorWrites(call)) {
    if (descriptorType === VK.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE)
      yield* pImageInfo?.map(({ imageView }) => imageOf(imageView)) ?? [];
  }
  if (call.name === 'vkCreateFramebuffer') yield* call.args.pCreateInfo.pAttachments?.map(imageOf) ?? [];
  if (call.name === 'vkCopyImageToMemory') yield call.args.pCopyImageToMemoryInfo.srcImage;
  if (call.name === 'vkCopyMemoryToImage') yield call.args.pCopyMemoryToImageInfo.dstImage;
  if (call.name === 'vkCopyImageToImage')
    yield* [call.args.pCopyImageToImageInfo.srcImage, call.args.pCopyImageToImageInfo.dstImage];
  if (call.name === 'vkCreateImageView') {
    const { image, viewType, subresourceRange } = call.args.pCreateInfo;
    const slicesVolume =
      images.images.get(image)?.imageType === VK.VK_IMAGE_TYPE_3D && viewType !== VK.VK_IMAGE_VIEW_TYPE_3D;
    if (subresourceRange.baseMipLevel || slicesVolume) yield image;
  }
}

/** The images that are only uploaded to and sampled. Usage flags cannot tell, since some programs ask for them all. */
export async function shrinkableImages(calls: CallStream, signal?: AbortSignal): Promise<Set<number>> {
  const model = new VulkanModel();
  const { images } = model;
  const found = new Set<number>();
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const given of batch) {
      model.observe(given);
      const call = canonical(given);
      if (call.name === 'vkCreateImage' && isTexture(call.args.pCreateInfo)) found.add(call.args.pImage ?? 0);
      for (const image of sizedBy(call, images)) found.delete(image ?? 0);
    }
  }
  return found;
}

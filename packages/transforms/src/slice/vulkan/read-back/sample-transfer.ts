// No copy goes between a buffer and a multisampled image. So the samples go through an image of our own, and the
// program's image needs transfer usage and no other.
import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import type { Box } from '../../../core/box.js';
import { fullBarrier } from '../barriers.js';
import type { Image } from '../image.js';
import type { Staging } from '../staging-context.js';
import { correctDepths, depthProbes } from './depth-rounding.js';
import { piecesOf, type Transfer } from './reading.js';
import { ScratchSamples } from './scratch-samples.js';

const GENERAL = VK.VK_IMAGE_LAYOUT_GENERAL;
const DEPTHS_OF_24_BITS: readonly number[] = [VK.VK_FORMAT_X8_D24_UNORM_PACK32, VK.VK_FORMAT_D24_UNORM_S8_UINT];

/** Draws known depths, and leaves them in the staging buffer as they are then sampled. */
function* probeDepths(probe: ScratchSamples, staging: Staging, dstOffset: number): Iterable<Call> {
  const { commandBuffer, buffer: dstBuffer } = staging;
  const pData = new Uint8Array(depthProbes(probe.size / 4).buffer);
  yield vulkan.create('vkCmdUpdateBuffer', { commandBuffer, dstBuffer, dstOffset, dataSize: probe.size, pData });
  yield fullBarrier(commandBuffer);
  yield* probe.fromBuffer(staging, dstOffset);
  yield* probe.toBuffer(staging, dstOffset);
}

/** Moves all samples of a box, in all aspects. */
export function sampleTransfer(image: Image, subresource: number, [x, y, , right, bottom]: Box): Transfer {
  const scratch = new ScratchSamples(image, right - x, bottom - y);
  const probe = DEPTHS_OF_24_BITS.includes(image.info.format) ? new ScratchSamples(image, 8, 2) : undefined;
  const { aspectMask, width, height, size } = scratch;
  const layers = { aspectMask, layerCount: 1 };
  const theirs = { id: image.id, layers: { ...layers, baseArrayLayer: image.partAt(subresource).layer }, at: { x, y } };
  const copy = (staging: Staging, reads: boolean): Call => {
    const ours = { id: scratch.idIn(staging), layers, at: {} };
    const [from, to] = reads ? [theirs, ours] : [ours, theirs];
    const region = { srcSubresource: from.layers, srcOffset: from.at, dstSubresource: to.layers, dstOffset: to.at };
    return vulkan.create('vkCmdCopyImage', {
      commandBuffer: staging.commandBuffer,
      srcImage: from.id,
      srcImageLayout: reads ? VK.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL : GENERAL,
      dstImage: to.id,
      dstImageLayout: reads ? GENERAL : VK.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
      regionCount: 1,
      pRegions: [{ ...region, extent: { width, height, depth: 1 } }],
    });
  };
  return {
    size: size + (probe?.size ?? 0),
    *copy(staging, offset) {
      yield scratch.discard(staging);
      yield copy(staging, true);
      yield fullBarrier(staging.commandBuffer);
      yield* scratch.toBuffer(staging, offset);
      if (probe) yield* probeDepths(probe, staging, offset + size);
    },
    upload(given) {
      const bytes = probe ? new Uint8Array(given) : given;
      const floats = (offset: number, { wordsInAspect }: ScratchSamples): Float32Array =>
        new Float32Array(bytes.buffer, offset, wordsInAspect);
      if (probe && !correctDepths(floats(0, scratch), floats(size, probe))) return undefined;
      return {
        target: image,
        pieces: piecesOf(bytes.subarray(0, size)),
        *commands(staging, [offset]) {
          yield* scratch.fromBuffer(staging, offset);
          yield copy(staging, false);
        },
      };
    },
  };
}

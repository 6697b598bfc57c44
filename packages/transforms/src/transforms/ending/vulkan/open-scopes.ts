import type { Call } from '@pvrcbn/format';
import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../../../model/vulkan/canonical.js';
import type { VulkanMaker } from '../../../model/vulkan/devices.js';
import type { Images } from '../../../model/vulkan/images.js';

const SCOPE = /^vkCmd(?:DebugMarker)?(Begin|End)(RenderPass|Rendering|Query|\w*)/;

/** Equal for a command that opens a scope and the one that closes it. */
function scopeKey({ name, args }: Call): string {
  const kind = SCOPE.exec(name)?.[2];
  return kind === 'Query' ? `${kind} ${args.queryPool} ${args.query}` : `${kind}`;
}

/** The passes, queries, labels and the like that a command buffer has begun and not ended. */
export class OpenScopes {
  readonly #open: Call[] = [];
  #subpass = 0;

  get open(): readonly Call[] {
    return this.#open;
  }

  observe(call: Call): void {
    if (call.name.startsWith('vkCmdNextSubpass')) this.#subpass++;
    const edge = SCOPE.exec(call.name)?.[1];
    if (edge === 'Begin') {
      this.#open.push(call);
      if (call.name.startsWith('vkCmdBeginRenderPass')) this.#subpass = 0;
    } else if (edge === 'End') {
      const begun = this.#open.findLastIndex((each) => scopeKey(each) === scopeKey(call));
      if (begun >= 0) this.#open.splice(begun, 1);
    }
  }

  /** The commands that end them all, innermost first. */
  closers(commandBuffer: number, make: VulkanMaker, images: Images): Call[] {
    return this.#open.toReversed().flatMap((begin): Call | Call[] => {
      const call = canonical(begin);
      const end = begin.name.replace('Begin', 'End') as 'vkCmdEndRendering';
      if (call.name === 'vkCmdBeginRenderPass' || call.name === 'vkCmdBeginRenderPass2') {
        const subpasses = images.renderPasses.get(call.args.pRenderPassBegin.renderPass)?.subpassCount ?? 1;
        const length = Math.max(0, subpasses - this.#subpass - 1);
        const skipped = Array.from({ length }, () => make('vkCmdNextSubpass', { commandBuffer }));
        return [...skipped, make('vkCmdEndRenderPass', { commandBuffer })];
      }
      if (call.name === 'vkCmdBeginQuery' || call.name === 'vkCmdBeginQueryIndexedEXT') {
        const { flags: _, ...query } = call.args;
        return make(end, { ...query, commandBuffer });
      }
      const ended = make(end, { commandBuffer });
      return suspends(begin) ? [ended, ...finishRendering(begin, commandBuffer, make)] : ended;
    });
  }
}

export function suspends(given: Call): boolean {
  const call = canonical(given);
  return call.name === 'vkCmdBeginRendering' && (call.args.pRenderingInfo.flags & VK.VK_RENDERING_SUSPENDING_BIT) !== 0;
}

/** A suspended pass must be resumed before it can end. */
export function finishRendering(suspended: Call, commandBuffer: number, make: VulkanMaker): Call[] {
  const { name, args } = suspended as VulkanCall<'vkCmdBeginRendering'>;
  const flags = (args.pRenderingInfo.flags & ~VK.VK_RENDERING_SUSPENDING_BIT) | VK.VK_RENDERING_RESUMING_BIT;
  return [
    make(name, { commandBuffer, pRenderingInfo: { ...args.pRenderingInfo, flags } }),
    make(name.replace('Begin', 'End') as 'vkCmdEndRendering', { commandBuffer }),
  ];
}

import type { Call } from '@pvrcbn/format';
import type { VkImageMemoryBarrier, VkImageMemoryBarrier2, VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { canonical } from './canonical.js';
import type { Images } from './images.js';
import { type Attachment, endsPass, type Pass, passBegunBy } from './passes.js';
import { transferOf } from './transfers.js';

/** One level and layer of an image. */
export interface Subresource {
  readonly image: number;
  readonly level: number;
  readonly layer: number;
}

function imageBarriers(call: VulkanCall): readonly (VkImageMemoryBarrier | VkImageMemoryBarrier2)[] {
  switch (call.name) {
    case 'vkCmdPipelineBarrier':
    case 'vkCmdWaitEvents':
      return call.args.pImageMemoryBarriers ?? [];
    case 'vkCmdPipelineBarrier2':
      return call.args.pDependencyInfo.pImageMemoryBarriers ?? [];
    case 'vkCmdWaitEvents2':
      return call.args.pDependencyInfos?.flatMap((info) => info.pImageMemoryBarriers ?? []) ?? [];
    default:
      return [];
  }
}

/** Follows submitted commands: the pass that they are in, the layouts that they leave, and what they last drew to. */
export class Execution {
  /** The last pass to begin. */
  pass?: Pass;
  inPass = false;
  subpass = 0;
  /** Transform feedback is active. */
  capturing = false;
  /** What the last pass or transfer wrote. */
  target?: Subresource;

  constructor(private readonly images: Images) {}

  get attachments(): readonly Attachment[] {
    return this.pass?.subpasses[this.subpass] ?? [];
  }

  /** Starts a frame, in which nothing has been drawn yet. */
  startFrame(): void {
    this.pass = this.target = undefined;
  }

  subresourceOf(view: number): Subresource | undefined {
    const info = this.images.views.get(view);
    if (!info) return undefined;
    return {
      image: info.image,
      level: info.subresourceRange.baseMipLevel,
      layer: info.subresourceRange.baseArrayLayer,
    };
  }

  run(command: Call): void {
    const call = canonical(command);
    const begun = passBegunBy(call, this.images);
    if (begun) {
      Object.assign(this, { pass: begun, inPass: true });
      // Nothing looks at an attachment until its pass has ended.
      for (const [view, layout] of begun.finalLayouts) {
        const info = this.images.views.get(view);
        if (info) this.images.transition(info.image, info.subresourceRange, layout);
      }
      this.enterSubpass(0);
    } else if (call.name.startsWith('vkCmdNextSubpass')) this.enterSubpass(this.subpass + 1);
    else if (endsPass(call.name)) this.inPass = false;
    else if (call.name.endsWith('TransformFeedbackEXT')) this.capturing = call.name.startsWith('vkCmdBegin');
    else if (!this.inPass) {
      for (const { image, subresourceRange, oldLayout, newLayout } of imageBarriers(call)) {
        if (oldLayout !== newLayout) this.images.transition(image, subresourceRange, newLayout);
      }
      const { dstImage, pRegions } = transferOf(call) ?? {};
      if (!dstImage) return;
      const cleared = 'pRanges' in call.args ? call.args.pRanges?.[0] : undefined;
      const copied = pRegions?.[0]?.dstSubresource ?? pRegions?.[0]?.imageSubresource;
      const level = copied?.mipLevel ?? cleared?.baseMipLevel ?? 0;
      this.target = { image: dstImage, level, layer: (copied ?? cleared)?.baseArrayLayer ?? 0 };
    }
  }

  enterSubpass(subpass: number): void {
    this.subpass = subpass;
    const shown = this.attachments.find(({ role }) => !role.startsWith('input'));
    const resolved = this.attachments.find(({ role }) => role === shown?.role.replace('colour', 'resolve'));
    if (shown) this.target = this.subresourceOf((resolved ?? shown).view);
  }
}

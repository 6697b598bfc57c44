import { VK, type VkRenderingInfo, type VkRenderPassBeginInfo, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from './chain.js';
import type { Images } from './images.js';

export interface Attachment {
  /** `colour0`, `resolve0`, `depth` or `input0`. */
  readonly role: string;
  readonly view: number;
  /** The pass starts from what the image held. */
  readonly loaded: boolean;
}

/** A render pass instance of either kind. */
export interface Pass {
  /** 0 under dynamic rendering. */
  readonly renderPass: number;
  readonly subpasses: readonly (readonly Attachment[])[];
  /** From each view to the layout that the pass leaves it in. */
  readonly finalLayouts: ReadonlyMap<number, number>;
}

function renderPassOf(begin: VkRenderPassBeginInfo, images: Images): Pass {
  const info = images.renderPasses.get(begin.renderPass);
  const imageless = linkOf(begin, 'VkRenderPassAttachmentBeginInfo')?.pAttachments;
  const views = (imageless?.length ? imageless : images.framebuffers.get(begin.framebuffer)) ?? [];
  const descriptions = info?.pAttachments ?? [];
  const named = (role: string, references: readonly ({ attachment: number } | null)[] | null): Attachment[] =>
    (references ?? []).flatMap((reference, at) => {
      const view = reference && views[reference.attachment];
      const loaded = descriptions[reference?.attachment ?? -1]?.loadOp === VK.VK_ATTACHMENT_LOAD_OP_LOAD;
      return view ? { role: role === 'depth' ? role : `${role}${at}`, view, loaded } : [];
    });
  return {
    renderPass: begin.renderPass,
    subpasses: (info?.pSubpasses ?? []).map((subpass) => [
      ...named('colour', subpass.pColorAttachments),
      ...named('resolve', subpass.pResolveAttachments),
      ...named('depth', [subpass.pDepthStencilAttachment]),
      ...named('input', subpass.pInputAttachments),
    ]),
    finalLayouts: new Map(descriptions.map(({ finalLayout }, at) => [views[at], finalLayout])),
  };
}

function renderingOf({ pColorAttachments, pDepthAttachment }: VkRenderingInfo): Pass {
  const attachments: Attachment[] = [];
  const finalLayouts = new Map<number, number>();
  const add = (role: string, view: number, layout: number, loadOp?: number): void => {
    if (!view) return;
    attachments.push({ role, view, loaded: loadOp === VK.VK_ATTACHMENT_LOAD_OP_LOAD });
    finalLayouts.set(view, layout);
  };
  for (const [at, colour] of pColorAttachments?.entries() ?? []) {
    add(`colour${at}`, colour.imageView, colour.imageLayout, colour.loadOp);
    add(`resolve${at}`, colour.resolveImageView, colour.resolveImageLayout);
  }
  if (pDepthAttachment) add('depth', pDepthAttachment.imageView, pDepthAttachment.imageLayout, pDepthAttachment.loadOp);
  return { renderPass: 0, subpasses: [attachments], finalLayouts };
}

/** The pass that a command begins, if it begins one. `call` has its canonical name. */
export function passBegunBy(call: VulkanCall, images: Images): Pass | undefined {
  if (call.name === 'vkCmdBeginRendering') return renderingOf(call.args.pRenderingInfo);
  if (call.name !== 'vkCmdBeginRenderPass' && call.name !== 'vkCmdBeginRenderPass2') return undefined;
  return renderPassOf(call.args.pRenderPassBegin, images);
}

export const beginsPass = (name: string): boolean => name.startsWith('vkCmdBeginRender');
export const endsPass = (name: string): boolean => name.startsWith('vkCmdEndRender');
export const isDraw = (name: string): boolean => name.startsWith('vkCmdDraw');

import {
  VK,
  type VkAttachmentDescription,
  type VkAttachmentDescription2,
  type VkAttachmentReference,
  type VkAttachmentReference2,
  type VkRenderPassCreateInfo,
  type VkRenderPassCreateInfo2,
  type VkSubpassDescription,
  type VkSubpassDescription2,
} from '@pvrcbn/native-capture/vulkan';
import type { EffectTable } from './effect-table.js';
import { ImageView } from './image.js';
import { linkOf } from './link-of.js';
import { VulkanObject } from './objects.js';
import type { VulkanState } from './state.js';

export const STENCIL = VK.VK_IMAGE_ASPECT_STENCIL_BIT;

/** What a render pass does to the stencil aspect of an attachment, or to its others. */
export interface AspectUse {
  readonly attachment: number;
  readonly aspectMask: number;
  readonly loadOp: number;
  readonly initialLayout: number;
  readonly finalLayout: number;
  readonly writes: boolean;
}

export class RenderPass extends VulkanObject {
  uses: readonly AspectUse[] = [];
  viewMask = 0;
  /** The attachments of the first subpass, as vkCmdClearAttachments names them. */
  first: { readonly colours: readonly number[]; readonly depth?: number } = { colours: [] };
}

export class Framebuffer extends VulkanObject {
  views: readonly (ImageView | undefined)[] = [];
  layers = 1;
}

export function isReadOnly(layout: number, stencil: boolean): boolean {
  return [
    VK.VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    VK.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    VK.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
    VK.VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
    stencil
      ? VK.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL
      : VK.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
  ].includes(layout);
}

type Chained<Old, New extends { pNext: unknown }> = Old & Partial<Pick<New, 'pNext'>>;
type Reference = Chained<VkAttachmentReference, VkAttachmentReference2>;
type Subpass = Chained<VkSubpassDescription, VkSubpassDescription2> & { readonly viewMask?: number };

/** Both versions of a render pass's description fit this. */
interface Description {
  readonly pNext: VkRenderPassCreateInfo['pNext'] | VkRenderPassCreateInfo2['pNext'];
  readonly pAttachments: readonly Chained<VkAttachmentDescription, VkAttachmentDescription2>[] | null;
  readonly pSubpasses: readonly Subpass[] | null;
}

function targetsOf(subpass: Subpass): Reference[] {
  const resolve = linkOf(
    subpass.pNext ?? [],
    'VkSubpassDescriptionDepthStencilResolve',
  )?.pDepthStencilResolveAttachment;
  return [subpass.pColorAttachments, subpass.pResolveAttachments, subpass.pDepthStencilAttachment, resolve].flatMap(
    (each) => each ?? [],
  );
}

function define(
  { pCreateInfo: info, pRenderPass }: { pCreateInfo: Description; pRenderPass: number | null },
  state: VulkanState,
): void {
  const pass = state.made(pRenderPass, RenderPass);
  const subpasses = info.pSubpasses ?? [];
  const targets = subpasses.flatMap(targetsOf);
  const masks =
    linkOf(info.pNext as VkRenderPassCreateInfo['pNext'], 'VkRenderPassMultiviewCreateInfo')?.pViewMasks ??
    subpasses.map(({ viewMask = 0 }) => viewMask);
  pass.viewMask = masks.reduce((all, mask) => all | mask, 0);
  /** A load operation happens only in the views in which some subpass uses the attachment. */
  const isLoadedThroughout = (attachment: number): boolean => {
    const uses = (subpass: Subpass): boolean =>
      [...targetsOf(subpass), ...(subpass.pInputAttachments ?? [])].some((each) => each.attachment === attachment);
    const views = subpasses.reduce((all, subpass, at) => (uses(subpass) ? all | (masks[at] || 1) : all), 0);
    return views === (pass.viewMask || 1);
  };
  pass.uses = (info.pAttachments ?? []).flatMap((description, attachment) =>
    [false, true].map((stencil) => {
      const own = stencil ? linkOf(description.pNext ?? [], 'VkAttachmentDescriptionStencilLayout') : undefined;
      const writes = targets.some((reference) => {
        const apart = stencil ? linkOf(reference.pNext ?? [], 'VkAttachmentReferenceStencilLayout') : undefined;
        return reference.attachment === attachment && !isReadOnly(apart?.stencilLayout ?? reference.layout, stencil);
      });
      const [loadOp, throughout] = [
        stencil ? description.stencilLoadOp : description.loadOp,
        isLoadedThroughout(attachment),
      ];
      return {
        attachment,
        aspectMask: stencil ? STENCIL : ~STENCIL,
        loadOp: throughout ? loadOp : VK.VK_ATTACHMENT_LOAD_OP_LOAD,
        initialLayout: own?.stencilInitialLayout ?? description.initialLayout,
        finalLayout: own?.stencilFinalLayout ?? description.finalLayout,
        writes: writes || (!throughout && loadOp === VK.VK_ATTACHMENT_LOAD_OP_CLEAR),
      };
    }),
  );
  pass.first = {
    colours: subpasses[0]?.pColorAttachments?.map(({ attachment }) => attachment) ?? [],
    depth: subpasses[0]?.pDepthStencilAttachment?.attachment,
  };
}

export const RENDER_PASS_EFFECTS: EffectTable<VulkanState> = {
  vkCreateRenderPass: define,
  vkCreateRenderPass2: define,
  vkCreateFramebuffer({ pCreateInfo, pFramebuffer }, state) {
    const framebuffer = state.made(pFramebuffer, Framebuffer);
    framebuffer.layers = pCreateInfo.layers;
    framebuffer.views = (pCreateInfo.pAttachments ?? []).map((id) => state.find(id, ImageView));
    framebuffer.restsOn.push(...framebuffer.views.flatMap((view) => view ?? []));
  },
};

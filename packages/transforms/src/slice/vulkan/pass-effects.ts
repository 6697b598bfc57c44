import type { Call } from '@pvrcbn/format';
import {
  VK,
  type VkImageSubresourceRange,
  type VkRect2D,
  type VkRenderingAttachmentInfo,
  type VkRenderPassBeginInfo,
} from '@pvrcbn/native-capture/vulkan';
import type { Box } from '../../core/box.js';
import { contains } from '../box-contents.js';
import type { EffectTable } from './effect-table.js';
import type { Execution } from './execution.js';
import { type Image, ImageView } from './image.js';
import { linkOf } from './link-of.js';
import { Framebuffer, isReadOnly, RenderPass, STENCIL } from './render-passes.js';

/** One aspect of one attachment, whose load is not yet counted: a clear before the first draw makes it needless. */
interface Load {
  readonly image: Image;
  /** One for each layer. */
  readonly parts: readonly { readonly range: VkImageSubresourceRange; readonly box: Box }[];
  readonly writes: boolean;
  /** The colour attachment's index, or the aspect's bit negated. */
  readonly slot: number | undefined;
  reads: boolean;
}

export interface OpenPass {
  readonly area: Box;
  readonly layers: number;
  readonly viewMask: number;
  loads: Load[];
  readonly finalLayouts: readonly (readonly [Image, VkImageSubresourceRange, number])[];
  readonly suspends: boolean;
}

const DEPTH = VK.VK_IMAGE_ASPECT_DEPTH_BIT;
const areaOf = ({ offset: { x, y }, extent }: VkRect2D): Box => [x, y, 0, x + extent.width, y + extent.height, 1];
const keepsOld = (loadOp: number): boolean =>
  loadOp !== VK.VK_ATTACHMENT_LOAD_OP_CLEAR && loadOp !== VK.VK_ATTACHMENT_LOAD_OP_DONT_CARE;

/** A view of a depth and stencil image stands for both aspects when it is an attachment. */
function rangeOf({ range, image }: ImageView, aspectMask: number): VkImageSubresourceRange {
  const own = image?.planar ? range.aspectMask : ~0;
  return { ...range, levelCount: 1, aspectMask: aspectMask & own };
}

function loadOf(
  view: ImageView | undefined,
  aspectMask: number,
  area: Box,
  layers: number,
  viewMask: number,
  use: Pick<Load, 'reads' | 'writes' | 'slot'>,
): Load[] {
  const image = view?.image;
  if (!view || !image) return [];
  const whole = rangeOf(view, aspectMask);
  const solid = image.info.imageType === VK.VK_IMAGE_TYPE_3D;
  const views = Array.from({ length: 32 }, (_, bit) => bit).filter((bit) => (viewMask >>> bit) & 1);
  // A view of a compressed image has one texel for each block.
  const { width, height } = image.blockOf(whole.aspectMask);
  const spans = viewMask ? views.map((bit) => [bit, 1]) : [[0, layers]];
  const parts = spans.map(([first, layerCount]) => {
    const baseArrayLayer = whole.baseArrayLayer + first;
    const [near, far] = solid ? [baseArrayLayer, baseArrayLayer + layerCount] : [0, 1];
    return {
      range: { ...whole, baseArrayLayer, layerCount },
      box: [area[0] * width, area[1] * height, near, area[3] * width, area[4] * height, far] as Box,
    };
  });
  return [{ image, parts, ...use }];
}

/** Counts the pass's loads and stores, at the first command that could see what was loaded. */
export function settleLoads({ pass, open }: Execution): void {
  if (!pass?.loads.length) return;
  for (const { image, parts, reads, writes } of pass.loads) {
    for (const { range, box } of parts) {
      // One that is only read may cover another area, as a density map does.
      if (reads || !writes) open?.readImage(image, range, writes ? box : undefined);
      if (writes) open?.writeImage(image, range, box);
    }
  }
  pass.loads = [];
}

/** A set-up has the commands of secondaries inline. */
function inline(call: Call): Call {
  const { contents, pSubpassBeginInfo } = call.args as { contents?: number; pSubpassBeginInfo?: { contents: number } };
  if (contents) return call.with({ contents: 0 });
  return pSubpassBeginInfo?.contents ? call.with({ pSubpassBeginInfo: { ...pSubpassBeginInfo, contents: 0 } }) : call;
}

function beginPass(
  { pRenderPassBegin: info }: { pRenderPassBegin: VkRenderPassBeginInfo },
  run: Execution,
  call: Call,
): void {
  const work = run.beginWorkItem(inline(call));
  const [pass, framebuffer] = [run.find(info.renderPass, RenderPass), run.find(info.framebuffer, Framebuffer)];
  const given = linkOf(info.pNext, 'VkRenderPassAttachmentBeginInfo')?.pAttachments;
  const views = given?.length ? given.map((id) => run.find(id, ImageView)) : (framebuffer?.views ?? []);
  const [area, layers, viewMask] = [areaOf(info.renderArea), framebuffer?.layers ?? 1, pass?.viewMask ?? 0];
  const finalLayouts: [Image, VkImageSubresourceRange, number][] = [];
  const loads = (pass?.uses ?? []).flatMap(({ attachment, aspectMask, loadOp, initialLayout, finalLayout, writes }) => {
    const view = views[attachment];
    if (!view?.image) return [];
    const range = rangeOf(view, aspectMask);
    work.touch(view.image);
    // A view of a 3D image may cover some of its slices only.
    const discards = !keepsOld(loadOp) && view.image.info.imageType !== VK.VK_IMAGE_TYPE_3D;
    if (discards && initialLayout === VK.VK_IMAGE_LAYOUT_UNDEFINED) view.image.discard(range);
    finalLayouts.push([view.image, range, finalLayout]);
    const colour = aspectMask === STENCIL ? -1 : (pass?.first.colours.indexOf(attachment) ?? -1);
    const slot =
      attachment === pass?.first.depth ? -(aspectMask === STENCIL ? STENCIL : DEPTH) : colour < 0 ? undefined : colour;
    return loadOf(view, aspectMask, area, layers, viewMask, {
      slot,
      reads: keepsOld(loadOp),
      writes: writes || loadOp === VK.VK_ATTACHMENT_LOAD_OP_CLEAR,
    });
  });
  run.pass = { area, layers, viewMask, loads, finalLayouts, suspends: false };
  run.openScope();
}

function nextSubpass(_: unknown, run: Execution, call: Call): void {
  run.beginWorkItem(inline(call));
  settleLoads(run);
}

function endPass(_: unknown, run: Execution): void {
  run.beginWorkItem();
  settleLoads(run);
  for (const [image, range, layout] of run.pass?.finalLayouts ?? []) image.transition(range, undefined, layout);
  // A suspended pass and the one that resumes it are one piece of work.
  if (run.pass?.suspends) return;
  run.pass = undefined;
  run.closeScope();
}

export const PASS_EFFECTS: EffectTable<Execution> = {
  vkCmdBeginRenderPass: beginPass,
  vkCmdBeginRenderPass2: beginPass,
  vkCmdNextSubpass: nextSubpass,
  vkCmdNextSubpass2: nextSubpass,
  vkCmdEndRenderPass: endPass,
  vkCmdEndRenderPass2: endPass,
  vkCmdEndRendering: endPass,
  vkCmdBeginRendering({ pRenderingInfo: info }, run, call) {
    const flags = info.flags & ~VK.VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT;
    const work = run.beginWorkItem(flags === info.flags ? call : call.with({ pRenderingInfo: { ...info, flags } }));
    const [area, resumes] = [areaOf(info.renderArea), run.pass?.suspends];
    const load = (attachment: VkRenderingAttachmentInfo | null, aspectMask: number, slot: number): Load[] => {
      if (!attachment || resumes) return [];
      const [view, resolved] = [attachment.imageView, attachment.resolveImageView].map((id) => run.find(id, ImageView));
      const writes = !isReadOnly(attachment.imageLayout, aspectMask === STENCIL);
      return [
        ...loadOf(view, aspectMask, area, info.layerCount, info.viewMask, {
          slot,
          reads: keepsOld(attachment.loadOp),
          writes,
        }),
        ...loadOf(attachment.resolveMode ? resolved : undefined, aspectMask, area, info.layerCount, info.viewMask, {
          slot: undefined,
          reads: false,
          writes: true,
        }),
      ];
    };
    const loads = [
      ...(info.pColorAttachments ?? []).flatMap((attachment, at) => load(attachment, ~STENCIL, at)),
      ...load(info.pDepthAttachment, DEPTH, -DEPTH),
      ...load(info.pStencilAttachment, STENCIL, -STENCIL),
    ];
    for (const link of info.pNext) {
      const view = 'imageView' in link ? run.find(link.imageView, ImageView) : undefined;
      if (view) work.readImage(view.image, view.range);
    }
    const suspends = (flags & VK.VK_RENDERING_SUSPENDING_BIT) !== 0;
    run.pass = { area, layers: info.layerCount, viewMask: info.viewMask, loads, finalLayouts: [], suspends };
    if (!resumes) run.openScope();
  },
  vkCmdClearAttachments({ pAttachments, pRects }, run) {
    run.beginWorkItem();
    const { pass } = run;
    const covers =
      pass &&
      pRects?.some(
        (each) => contains(areaOf(each.rect), pass.area) && !each.baseArrayLayer && each.layerCount >= pass.layers,
      );
    if (!covers || run.conditional || pass.viewMask) return;
    for (const { aspectMask, colorAttachment } of pAttachments ?? []) {
      const cleared = (slot = Number.NaN): boolean =>
        slot < 0
          ? (aspectMask & -slot) !== 0
          : (aspectMask & VK.VK_IMAGE_ASPECT_COLOR_BIT) !== 0 && slot === colorAttachment;
      for (const load of pass.loads) if (cleared(load.slot)) load.reads = false;
    }
  },
};

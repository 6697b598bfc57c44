import { CommandBuffer } from './command-buffer.js';
import { bufferDescriptor, DescriptorSet } from './descriptors.js';
import { IndirectBuffer } from './dispatches.js';
import type { Arguments } from './encode-call.js';
import { attachmentUsage } from './image-infos.js';
import { type Image, type ImageInfo, ImageView, type Range } from './images.js';
import { paintPipeline, renderingFormats, renderPassInfo, type Targets } from './pipelines.js';
import { someBuffer, someImage } from './resources.js';
import { clearValue } from './transfers.js';
import { reserved, VulkanObject, type World } from './world.js';

interface Attachment {
  readonly image: Image;
  readonly level: number;
  /** Of a 3D image, slices. */
  readonly firstLayer: number;
  readonly loadOp: 'LOAD' | 'CLEAR' | 'DONT_CARE';
  readonly storeOp?: 'STORE' | 'DONT_CARE';
  /** Its old layout is given as UNDEFINED. */
  readonly discard?: boolean;
}

interface Pass {
  /** Colour, its resolve, and depth. */
  readonly attachments: (Attachment | undefined)[];
  readonly layers: number;
  readonly area: { offset: { x: number; y: number }; extent: { width: number; height: number } };
  readonly draws: number;
  /** Records what goes around the draws. With it, the pass runs no secondary, which a query would have to inherit. */
  around?(draw: () => void): void;
}

const layersOf = ({ image, level }: Pick<Attachment, 'image' | 'level'>) =>
  image.info.layers * image.extentAt(level)[2];
const present = <T>(list: (T | undefined)[]) => list.filter((each) => each !== undefined);

function rangeOf({ image, level, firstLayer }: Attachment, layerCount: number): Range {
  return { aspectMask: image.aspectNames, baseMipLevel: level, levelCount: 1, baseArrayLayer: firstLayer, layerCount };
}

/** Gathers what a draw needs, which cannot be made inside the pass, and returns what records it. */
function prepareDraw(world: World, targets: Targets, area: Pass['area']): (commands: CommandBuffer) => void {
  const { dice } = world;
  const set =
    (dice.oneIn(2) && world.any(DescriptorSet, ({ shader }) => shader === 'paint')) ||
    new DescriptorSet(world, 'paint', [bufferDescriptor(someBuffer(world))]);
  const vertices = someBuffer(world, ['VERTEX_BUFFER']);
  const indirect = dice.oneIn(5) ? IndirectBuffer.of(world) : undefined;
  const [[x, width], [y, height]] = [dice.span(area.extent.width), dice.span(area.extent.height)];
  return (commands) => {
    commands.emit('vkCmdBindPipeline', {
      pipelineBindPoint: 'GRAPHICS',
      pipeline: paintPipeline(world, targets, set.layout),
    });
    set.bind(commands, 'GRAPHICS', [1]);
    commands.emit('vkCmdBindVertexBuffers', { pBuffers: [vertices], pOffsets: [vertices.base + 4 * dice.below(60)] });
    commands.emit('vkCmdSetScissor', {
      pScissors: [{ offset: { x: area.offset.x + x, y: area.offset.y + y }, extent: { width, height } }],
    });
    if (indirect) commands.emit('vkCmdDrawIndirect', { buffer: indirect, offset: 16, drawCount: 1 });
    else commands.emit('vkCmdDraw', { vertexCount: 3, instanceCount: 1 });
  };
}

type Use = Attachment & { view: ImageView; layout: string; clearValue: Arguments };

/** Begins it, and returns what a secondary inherits. */
function beginRendering(
  commands: CommandBuffer,
  pass: Pass,
  targets: Targets,
  [color, resolve, depth]: (Use | undefined)[],
  secondary: boolean,
) {
  const attachment = ({ view, layout, loadOp, storeOp = 'STORE', clearValue }: Use) => ({
    imageView: view,
    imageLayout: layout,
    loadOp,
    storeOp,
    clearValue,
  });
  const resolveMode = /INT/.test(targets.color?.name ?? '') ? 'SAMPLE_ZERO' : 'AVERAGE';
  const resolving = resolve && { resolveMode, resolveImageView: resolve.view, resolveImageLayout: resolve.layout };
  const having = (aspect: string) => (depth?.image.aspectNames.includes(aspect) ? attachment(depth) : undefined);
  const pRenderingInfo = {
    ...{
      flags: secondary ? ['CONTENTS_SECONDARY_COMMAND_BUFFERS'] : [],
      renderArea: pass.area,
      layerCount: pass.layers,
    },
    pColorAttachments: color && [{ ...attachment(color), ...resolving }],
    ...{ pDepthAttachment: having('DEPTH'), pStencilAttachment: having('STENCIL') },
  };
  commands.emit('vkCmdBeginRendering', { pRenderingInfo });
  return {
    pNext: {
      $: 'VkCommandBufferInheritanceRenderingInfo',
      ...renderingFormats(targets),
      rasterizationSamples: targets.samples,
    },
  };
}

function beginRenderPass(
  commands: CommandBuffer,
  pass: Pass,
  targets: Targets,
  uses: (Use | undefined)[],
  secondary: boolean,
) {
  const { world } = commands;
  const operations = uses.map((use) => {
    if (!use) return {};
    const { image, layout, loadOp, storeOp = 'STORE', discard } = use;
    const finalLayout = world.dice.pick([
      layout,
      'GENERAL',
      image.can('SAMPLED') && !image.info.flags.includes('MUTABLE_FORMAT') ? 'SHADER_READ_ONLY_OPTIMAL' : layout,
    ]);
    commands.leave(image, rangeOf(use, pass.layers), finalLayout);
    return {
      layout,
      loadOp,
      storeOp,
      stencilLoadOp: loadOp,
      stencilStoreOp: storeOp,
      initialLayout: discard ? 'UNDEFINED' : layout,
      finalLayout,
    };
  });
  const renderPass = new VulkanObject(world, 'RenderPass').create(renderPassInfo(targets, operations));
  const { offset, extent } = pass.area;
  const views = present(uses).map(({ view }) => view);
  const size = { renderPass, width: offset.x + extent.width, height: offset.y + extent.height, layers: pass.layers };
  const imageless = world.dice.oneIn(4);
  const pAttachmentImageInfos = present(uses).map(({ image, level, view }) => {
    const [{ flags, usage }, [width, height]] = [image.info, image.extentAt(level)];
    return {
      flags,
      usage: flags.includes('MUTABLE_FORMAT') ? view.usage : usage,
      width,
      height,
      layerCount: pass.layers,
      pViewFormats: [view.format],
    };
  });
  const framebuffer = imageless
    ? new VulkanObject(world, 'Framebuffer').create({
        ...size,
        flags: 'IMAGELESS',
        attachmentCount: views.length,
        pNext: { $: 'VkFramebufferAttachmentsCreateInfo', pAttachmentImageInfos },
      })
    : new VulkanObject(world, 'Framebuffer').create({ ...size, pAttachments: views }, ...views);
  const pRenderPassBegin = {
    pNext: imageless ? { $: 'VkRenderPassAttachmentBeginInfo', pAttachments: views } : undefined,
    ...{ renderPass, framebuffer, renderArea: pass.area, pClearValues: present(uses).map((use) => use.clearValue) },
  };
  commands.emit('vkCmdBeginRenderPass', {
    pRenderPassBegin,
    contents: secondary ? 'SECONDARY_COMMAND_BUFFERS' : 'INLINE',
  });
  return { renderPass };
}

function recordPass(commands: CommandBuffer, pass: Pass): void {
  const { world } = commands;
  const { dice, platform } = world;
  const [color, resolve, depth] = pass.attachments.map((each) => each?.image.info);
  const targets = {
    color: color?.format,
    depth: depth?.format,
    samples: (color ?? depth)?.samples ?? 1,
    resolves: Boolean(resolve),
  };
  const draws = Array.from({ length: pass.draws }, () => prepareDraw(world, targets, pass.area));
  const uses = pass.attachments.map((attachment) => {
    if (!attachment) return undefined;
    const { image, discard } = attachment;
    const [range, usage] = [rangeOf(attachment, pass.layers), attachmentUsage(image.info.format)];
    const layout = commands.prepare(image, range, `${usage}_OPTIMAL`, discard);
    const view = ImageView.of(image, '2D_ARRAY', image.info.format.name, range, usage);
    return { ...attachment, view, layout, clearValue: clearValue(dice, image.info.format) };
  });
  const secondary = !pass.around && dice.oneIn(5);
  const inheritance = (platform.dynamicRendering ? beginRendering : beginRenderPass)(
    commands,
    pass,
    targets,
    uses,
    secondary,
  );
  const inside = secondary ? reserved(new CommandBuffer(world, 'draws')).begin(inheritance) : commands;
  for (const use of [uses[0], uses[2]]) {
    if (!use || (use.loadOp !== 'DONT_CARE' && !dice.oneIn(8))) continue;
    const pAttachments = [{ aspectMask: use.image.aspectNames, clearValue: clearValue(dice, use.image.info.format) }];
    inside.emit('vkCmdClearAttachments', { pAttachments, pRects: [{ rect: pass.area, layerCount: pass.layers }] });
  }
  const drawAll = () => {
    for (const draw of draws) draw(inside);
  };
  if (pass.around) pass.around(drawAll);
  else drawAll();
  if (secondary) commands.execute(inside.end());
  commands.run(platform.dynamicRendering ? 'vkCmdEndRendering' : 'vkCmdEndRenderPass', {});
}

function wholePass(attachment: Attachment, draws: number, resolve?: Attachment): Pass {
  const [width, height] = attachment.image.extentAt(attachment.level);
  const attachments =
    attachment.image.info.format.kind === 'depth' ? [undefined, undefined, attachment] : [attachment, resolve];
  return {
    attachments,
    draws,
    layers: layersOf(attachment),
    area: { offset: { x: 0, y: 0 }, extent: { width, height } },
  };
}

export function clearLevel(commands: CommandBuffer, image: Image, level: number): void {
  const { dice } = commands.world;
  recordPass(
    commands,
    wholePass(
      { image, level, firstLayer: 0, loadOp: dice.oneIn(4) ? 'DONT_CARE' : 'CLEAR', discard: true },
      Number(level === 0 && image.info.samples > 1),
    ),
  );
}

/** The only way to see an image that is nothing but an attachment. Both must be of one size. */
export function resolveWhole(commands: CommandBuffer, image: Image, target: Image): void {
  const start = { level: 0, firstLayer: 0 };
  recordPass(
    commands,
    wholePass({ ...start, image, loadOp: 'LOAD' }, 0, { ...start, image: target, loadOp: 'DONT_CARE' }),
  );
}

export function anyPass(commands: CommandBuffer, around?: Pass['around']): void {
  const { world } = commands;
  const { dice } = world;
  const color = dice.oneIn(5) ? undefined : someImage(world, { usage: ['COLOR_ATTACHMENT'] });
  const samples = color?.info.samples;
  const depthWanted = { usage: ['DEPTH_STENCIL_ATTACHMENT'], shape: samples === 4 ? 'multisampled' : undefined };
  const depth =
    color && !dice.oneIn(3)
      ? undefined
      : someImage(world, depthWanted, (info) => info.samples === (samples ?? info.samples));
  const format = color?.info.format;
  const resolves = (info: ImageInfo) => info.format === format && info.samples === 1;
  const resolve =
    samples === 4 && dice.oneIn(2)
      ? someImage(world, { usage: ['COLOR_ATTACHMENT'], format, shape: 'array' }, resolves)
      : undefined;
  const attachments = [color, resolve, depth].map((image): Attachment | undefined => {
    if (!image) return undefined;
    const level = dice.below(image.info.levels);
    const loadOp = image === resolve ? 'DONT_CARE' : dice.pick(['LOAD', 'LOAD', 'LOAD', 'CLEAR', 'DONT_CARE'] as const);
    return {
      image,
      level,
      loadOp,
      firstLayer: dice.below(layersOf({ image, level })),
      storeOp: image !== resolve && dice.oneIn(10) ? 'DONT_CARE' : 'STORE',
    };
  });
  const used = present(attachments);
  if (!used.length) return void around?.(() => {});
  const [[x, width], [y, height]] = [0, 1].map((axis) =>
    dice.span(Math.min(...used.map(({ image, level }) => image.extentAt(level)[axis]))),
  );
  const layers = dice.oneIn(2) ? 1 : Math.min(...used.map((each) => layersOf(each) - each.firstLayer));
  const pass = { attachments, layers, area: { offset: { x, y }, extent: { width, height } } };
  recordPass(commands, { ...pass, draws: 1 + dice.below(2), around });
  // What was not stored must be defined again.
  const lost = attachments.map((each) =>
    each?.storeOp === 'DONT_CARE' ? ({ ...each, loadOp: 'CLEAR', storeOp: 'STORE' } as const) : undefined,
  );
  if (lost.some(Boolean)) recordPass(commands, { ...pass, attachments: lost, draws: 0, around: around && (() => {}) });
}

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
  /** By default, the same. */
  readonly stencilLoadOp?: 'LOAD' | 'CLEAR';
  readonly storeOp?: 'STORE' | 'DONT_CARE';
  /** Its old layout is given as UNDEFINED. */
  readonly discard?: boolean;
}

interface Pass {
  /** Colour, its resolve, depth, and its resolve. Only dynamic rendering has the last. */
  readonly attachments: (Attachment | undefined)[];
  readonly layers: number;
  readonly area: { offset: { x: number; y: number }; extent: { width: number; height: number } };
  readonly draws: number;
  /** Its draws bind nothing, and use what the last pass has left bound. */
  readonly inherits?: boolean;
  /** Only for dynamic rendering with no draws. */
  readonly viewMask?: number;
  /** Records what goes around the draws. With it, the pass runs no secondary, which a query would have to inherit. */
  around?(draw: () => void): void;
}

const TRIANGLE = { vertexCount: 3, instanceCount: 1 };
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
  const [indirect, indices] = [6, 6].map((odds) => (dice.oneIn(odds) ? IndirectBuffer.of(world) : undefined));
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
    else if (!indices) commands.emit('vkCmdDraw', TRIANGLE);
    else {
      commands.emit('vkCmdBindIndexBuffer', { buffer: indices, offset: 32, indexType: 'UINT32' });
      commands.emit('vkCmdDrawIndexed', { indexCount: 3, instanceCount: 1 });
    }
  };
}

type Use = Attachment & { view: ImageView; layout: string; clearValue: Arguments };

/** Begins it, and returns what a secondary inherits. */
function beginRendering(
  commands: CommandBuffer,
  pass: Pass,
  targets: Targets,
  [color, resolve, depth, depthResolve]: (Use | undefined)[],
  secondary: boolean,
  flags: string[] = [],
) {
  const attachment = (use: Use, to: Use | undefined, resolveMode: string, loadOp: string = use.loadOp) => ({
    ...{
      imageView: use.view,
      imageLayout: use.layout,
      loadOp,
      storeOp: use.storeOp ?? 'STORE',
      clearValue: use.clearValue,
    },
    ...(to && { resolveMode, resolveImageView: to.view, resolveImageLayout: to.layout }),
  });
  const having = (aspect: string, loadOp?: string) =>
    depth?.image.aspectNames.includes(aspect) ? attachment(depth, depthResolve, 'SAMPLE_ZERO', loadOp) : undefined;
  const pRenderingInfo = {
    flags: secondary ? ['CONTENTS_SECONDARY_COMMAND_BUFFERS', ...flags] : flags,
    ...{ renderArea: pass.area, layerCount: pass.layers, viewMask: pass.viewMask },
    pColorAttachments: color && [attachment(color, resolve, /INT/.test(color.view.format) ? 'SAMPLE_ZERO' : 'AVERAGE')],
    ...{ pDepthAttachment: having('DEPTH'), pStencilAttachment: having('STENCIL', depth?.stencilLoadOp) },
  };
  commands.emit('vkCmdBeginRendering', { pRenderingInfo });
  return {
    pNext: {
      $: 'VkCommandBufferInheritanceRenderingInfo',
      flags,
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
    const { image, layout, loadOp, stencilLoadOp = loadOp, storeOp = 'STORE', discard } = use;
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
      stencilLoadOp,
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
  const inherited = (inside: CommandBuffer) => inside.emit('vkCmdDraw', TRIANGLE);
  const draws = Array.from({ length: pass.draws }, () =>
    pass.inherits ? inherited : prepareDraw(world, targets, pass.area),
  );
  const uses = pass.attachments.map((attachment) => {
    if (!attachment) return undefined;
    const { image, discard } = attachment;
    const [range, usage] = [rangeOf(attachment, pass.layers), attachmentUsage(image.info.format)];
    const layout = commands.prepare(image, range, `${usage}_OPTIMAL`, discard);
    const view = ImageView.of(image, '2D_ARRAY', image.info.format.name, range, usage);
    return { ...attachment, view, layout, clearValue: clearValue(dice, image.info.format) };
  });
  const flags: string[] = [];
  const secondary = !pass.around && dice.oneIn(5);
  if (platform.dynamicRendering && !pass.around && dice.oneIn(6)) {
    beginRendering(commands, pass, targets, uses, false, ['SUSPENDING']);
    commands.emit('vkCmdEndRendering', {});
    flags.push('RESUMING');
  }
  const inheritance = (platform.dynamicRendering ? beginRendering : beginRenderPass)(
    commands,
    pass,
    targets,
    uses,
    secondary,
    flags,
  );
  const inside = secondary ? reserved(new CommandBuffer(world, 'draws')).begin(inheritance) : commands;
  for (const use of [uses[0], uses[2]]) {
    if (!use || pass.viewMask || (use.loadOp !== 'DONT_CARE' && !dice.oneIn(8))) continue;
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
  const resolveOf = (image: Image | undefined) => {
    if (image?.info.samples !== 4 || dice.oneIn(2)) return undefined;
    const { format } = image.info;
    const fits = (info: ImageInfo) => info.format === format && info.samples === 1;
    return someImage(world, { usage: [attachmentUsage(format)], format, shape: 'array' }, fits);
  };
  const images = [color, resolveOf(color), depth, resolveOf(world.platform.dynamicRendering ? depth : undefined)];
  // Lavapipe 22 resolves the first layer from its corner on, whatever the views and the render area say.
  const fromCorner = world.platform.driver === '1.3' && Boolean(images[1] ?? images[3]);
  const attachments = images.map((image, index): Attachment | undefined => {
    if (!image) return undefined;
    const level = fromCorner ? 0 : dice.below(image.info.levels);
    const resolved = index % 2 === 1;
    const loadOp = resolved ? 'DONT_CARE' : dice.pick(['LOAD', 'LOAD', 'LOAD', 'CLEAR', 'DONT_CARE'] as const);
    const attachment: Attachment = {
      image,
      level,
      loadOp,
      stencilLoadOp: resolved || loadOp === 'DONT_CARE' ? undefined : dice.pick(['LOAD', 'CLEAR'] as const),
      firstLayer: fromCorner ? 0 : dice.below(layersOf({ image, level })),
      storeOp: !resolved && dice.oneIn(10) ? 'DONT_CARE' : 'STORE',
    };
    // The newer lavapipe too resolves depth and stencil in the first level and layer, whatever the views say.
    return images[3] && index >= 2 ? { ...attachment, level: 0, firstLayer: 0 } : attachment;
  });
  const used = present(attachments);
  if (!used.length) return void around?.(() => {});
  const [[x, width], [y, height]] = [0, 1].map((axis) =>
    dice.span(Math.min(...used.map(({ image, level }) => image.extentAt(level)[axis]))),
  );
  const layers = fromCorner || dice.oneIn(2) ? 1 : Math.min(...used.map((each) => layersOf(each) - each.firstLayer));
  // Lavapipe's multisampled draws can reach the row above the render area.
  const offset = used[0].image.info.samples > 1 ? { x: 0, y: 0 } : { x, y };
  const pass = {
    attachments,
    layers,
    area: { offset, extent: { width, height } },
  };
  const lost = attachments.map((each) => (each?.storeOp === 'DONT_CARE' ? each : undefined));
  const inline = (draw: () => void) => draw();
  // Its draws also convert the texels around the render area to floats and back, which changes NaNs and the lowest SNORM.
  const [fullWidth, fullHeight] = used[0].image.extentAt(used[0].level);
  const spoils =
    /SNORM|16_SFLOAT|UFLOAT/.test(color?.info.format.name ?? '') && (width < fullWidth || height < fullHeight);
  if (!spoils && !around && !lost.some(Boolean) && dice.oneIn(5)) {
    recordPass(commands, { ...pass, draws: 1, around: inline });
    return void recordPass(commands, { ...pass, draws: 1, around: inline, inherits: true });
  }
  recordPass(commands, { ...pass, draws: spoils ? 0 : 1 + dice.below(2), around });
  const cleared = (each: Attachment | undefined) =>
    each && ({ ...each, loadOp: 'CLEAR', stencilLoadOp: 'CLEAR', storeOp: 'STORE' } as const);
  // What was not stored must be defined again.
  if (lost.some(Boolean))
    recordPass(commands, { ...pass, attachments: lost.map(cleared), draws: 0, around: around && inline });
  if (layers > 1 && !around && world.platform.dynamicRendering && dice.oneIn(2)) {
    const plain = [cleared(attachments[0]), undefined, cleared(attachments[2])];
    recordPass(commands, {
      ...pass,
      attachments: plain,
      draws: 0,
      around: inline,
      viewMask: 1 << dice.below(Math.min(layers, 6)),
    });
  }
}

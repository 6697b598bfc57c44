import { statSync } from 'node:fs';
import { inRepository } from '../../support/index.js';
import { type Arguments, parametersOf, type Variable } from './encode-call.js';
import { classOf, type Format } from './formats.js';
import type { Lines } from './script.js';
import { VulkanObject, type World } from './world.js';

/** The size of `Constants` in tests/programs/script/shaders. */
export const CONSTANTS = { stageFlags: ['COMPUTE', 'FRAGMENT'], size: 32 };

/** The formats and samples of a pass's attachments. */
export interface Targets {
  readonly color?: Format;
  readonly depth?: Format;
  readonly samples: number;
  readonly resolves: boolean;
}

function sharedObject(world: World, type: string, pCreateInfo: Arguments): Variable {
  return world.shared(`${type} ${JSON.stringify(pCreateInfo)}`, (creation, destruction) => {
    const [device, handle] = [world.device.handle, world.script.variable(`shared${type}`)];
    creation.vk(`vkCreate${type}`, { device, pCreateInfo, [parametersOf(`vkCreate${type}`).params[3].name]: handle });
    destruction.vk(`vkDestroy${type}`, { device, [parametersOf(`vkDestroy${type}`).params[1].name]: handle });
    return handle;
  });
}

/** For one descriptor of each type. */
export function layoutsFor(world: World, types: readonly string[]): { setLayout: Variable; layout: Variable } {
  const pBindings = types.map((descriptorType, binding) => ({
    binding,
    descriptorType,
    descriptorCount: 1,
    stageFlags: CONSTANTS.stageFlags,
  }));
  const setLayout = sharedObject(world, 'DescriptorSetLayout', { pBindings });
  return {
    setLayout,
    layout: sharedObject(world, 'PipelineLayout', { pSetLayouts: [setLayout], pPushConstantRanges: [CONSTANTS] }),
  };
}

/** Creates a pipeline from shader modules that last no longer than that. */
function createPipeline(
  world: World,
  lines: Lines,
  pipeline: Variable,
  shaders: Record<string, string>,
  info: Arguments,
) {
  const device = world.device.handle;
  const stages = Object.entries(shaders).map(([stage, name]) => {
    const path = inRepository(`tests/programs/build/script/${name}.spv`);
    const [pCode, module] = [world.script.variable(name), world.script.variable('module')];
    lines.host('loadShader', [`${name}.spv`], pCode);
    lines.vk('vkCreateShaderModule', {
      device,
      pCreateInfo: { codeSize: statSync(path).size, pCode },
      pShaderModule: module,
    });
    return { stage, module, pName: 'main' };
  });
  const [kind, code] = shaders.COMPUTE ? ['Compute', { stage: stages[0] }] : ['Graphics', { pStages: stages }];
  lines.vk(`vkCreate${kind}Pipelines`, { device, pCreateInfos: [{ ...info, ...code }], pPipelines: [pipeline] });
  for (const { module } of stages) lines.vk('vkDestroyShaderModule', { device, shaderModule: module });
}

function sharedPipeline(world: World, shaders: Record<string, string>, info: Arguments): Variable {
  return world.shared(JSON.stringify([shaders, info]), (creation, destruction) => {
    const pipeline = world.script.variable(`${Object.values(shaders).at(-1)}_`);
    createPipeline(world, creation, pipeline, shaders, info);
    destruction.vk('vkDestroyPipeline', { device: world.device.handle, pipeline });
    return pipeline;
  });
}

/** A compute pipeline that belongs to one program, and so may be destroyed. */
export class OwnPipeline extends VulkanObject {
  constructor(
    world: World,
    readonly shader: string,
    readonly layout: Variable,
  ) {
    super(world, 'Pipeline');
    createPipeline(world, world.lines, this, { COMPUTE: shader }, { layout });
  }
}

export function computePipeline(world: World, shader: string, layout: Variable): Variable {
  const own = world.any(OwnPipeline, (each) => each.shader === shader && each.layout === layout);
  if (!own && shader === 'join-STORAGE' && world.dice.oneIn(30)) return new OwnPipeline(world, shader, layout);
  return own ?? sharedPipeline(world, { COMPUTE: shader }, { layout });
}

/** The attachments are in this order: colour, its resolve, depth. `uses` gives their operations and layouts. */
export function renderPassInfo({ color, depth, samples, resolves }: Targets, uses: Arguments[] = []): Arguments {
  const formats = [color, resolves ? color : undefined, depth];
  const pAttachments: Arguments[] = [];
  const [colors, resolved, depths] = formats.map((format, index) => {
    if (!format) return undefined;
    const { layout = 'GENERAL', ...use } = uses[index] ?? { initialLayout: 'GENERAL', finalLayout: 'GENERAL' };
    return [
      {
        layout,
        attachment: pAttachments.push({ format: format.name, samples: index === 1 ? 1 : samples, ...use }) - 1,
      },
    ];
  });
  return {
    pAttachments,
    pSubpasses: [{ pColorAttachments: colors, pResolveAttachments: resolved, pDepthStencilAttachment: depths }],
  };
}

export function renderingFormats({ color, depth }: Targets): Arguments {
  const having = (aspect: string) => (depth?.aspects.some(({ name }) => name === aspect) ? depth.name : undefined);
  return {
    pColorAttachmentFormats: color && [color.name],
    depthAttachmentFormat: having('DEPTH'),
    stencilAttachmentFormat: having('STENCIL'),
  };
}

export function paintPipeline(world: World, targets: Targets, layout: Variable): Variable {
  const stencil = {
    passOp: 'INCREMENT_AND_WRAP',
    depthFailOp: 'INVERT',
    compareOp: 'ALWAYS',
    compareMask: 255,
    writeMask: 255,
  };
  const pass = world.platform.dynamicRendering
    ? { pNext: { $: 'VkPipelineRenderingCreateInfo', ...renderingFormats(targets) } }
    : { renderPass: sharedObject(world, 'RenderPass', renderPassInfo(targets)) };
  const aspects = targets.depth?.aspects.map(({ name }) => name) ?? [];
  return sharedPipeline(
    world,
    { VERTEX: 'cover', FRAGMENT: `paint-${classOf(targets.color?.name ?? '')}` },
    {
      ...pass,
      layout,
      pVertexInputState: {
        pVertexBindingDescriptions: [{ stride: 4, inputRate: 'INSTANCE' }],
        pVertexAttributeDescriptions: [{ format: 'R32_UINT' }],
      },
      pInputAssemblyState: { topology: 'TRIANGLE_LIST' },
      pViewportState: { pViewports: [{ width: 256, height: 256, maxDepth: 1 }], scissorCount: 1 },
      pRasterizationState: { lineWidth: 1 },
      pMultisampleState: { rasterizationSamples: targets.samples },
      pDepthStencilState: {
        ...{
          depthTestEnable: aspects.includes('DEPTH'),
          depthWriteEnable: aspects.includes('DEPTH'),
          depthCompareOp: 'LESS',
        },
        ...{ stencilTestEnable: aspects.includes('STENCIL'), front: stencil, back: stencil },
      },
      pColorBlendState: { pAttachments: targets.color && [{ colorWriteMask: 15 }] },
      pDynamicState: { pDynamicStates: ['SCISSOR'] },
    },
  );
}

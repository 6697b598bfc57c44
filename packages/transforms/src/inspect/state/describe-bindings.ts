import type { Call } from '@pvrcbn/format';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { enumName } from '../../core/enum-name.js';
import type { BoundSet, PointBindings } from '../../model/vulkan/bindings.js';
import { followLabels } from '../../model/vulkan/labels.js';
import { beginsPass, endsPass } from '../../model/vulkan/passes.js';
import type { VulkanModel } from '../../model/vulkan/vulkan-model.js';
import { type Fields, spelledArguments } from './plain-value.js';

/** Commands of the `…2` kind wrap their arguments in one structure. */
function unwrapped(call: Call): Fields {
  const { commandBuffer: _, ...args } = spelledArguments(call);
  const [only, ...others] = Object.values(args);
  return !others.length && typeof only === 'object' && only && 'sType' in only ? (only as Fields) : args;
}

function describeSet({ command, id }: BoundSet): Fields {
  const args = unwrapped(command);
  if (id === undefined) return { pushed: args };
  const offsets = args.pDynamicOffsets as readonly number[] | null;
  return { set: id, layout: args.layout, dynamicOffsets: offsets?.length ? offsets : undefined };
}

function describeSetting([key, command]: [string, Call]): [string, Fields] {
  const args = unwrapped(command);
  const name = key.replace(/^vkCmd(Set)?/, '');
  return [args.faceMask ? name.replace(/ .*/, ` ${args.faceMask}`) : name, args];
}

function describePass(commands: readonly Call[]): Fields | undefined {
  const last = commands.findLastIndex(({ name }) => beginsPass(name) || endsPass(name));
  if (last < 0 || endsPass(commands[last].name)) return undefined;
  const subpass = commands.slice(last).filter(({ name }) => name.startsWith('vkCmdNextSubpass')).length;
  return { ...unwrapped(commands[last]), subpass };
}

/** What is bound after these commands of one command buffer, for `dump --state`. */
export function describeBindings(model: VulkanModel, commands: readonly Call[]): Fields {
  const { points, vertexBuffers, indexBuffer, pushConstants, settings } = model.bindingsAfter(commands);
  const byPoint = (describe: (bound: PointBindings) => unknown): Fields =>
    Object.fromEntries([...points].flatMap(([point, bound]) => (describe(bound) ? [[point, describe(bound)]] : [])));
  const labels: string[] = [];
  for (const command of commands) followLabels(labels, command as VulkanCall);
  const shaders = [...points.values()].flatMap((bound) => [...bound.shaders]);
  return {
    pass: describePass(commands),
    labels,
    pipelines: byPoint(({ pipeline }) => pipeline),
    shaders: Object.fromEntries(
      shaders.map(([stage, id]) => [enumName(commands[0], 'VkShaderStageFlagBits', stage), id]),
    ),
    descriptorSets: byPoint(
      ({ sets }) => sets.size && Object.fromEntries(Array.from(sets, ([index, set]) => [index, describeSet(set)])),
    ),
    vertexBuffers: Object.fromEntries(vertexBuffers),
    indexBuffer: indexBuffer && unwrapped(indexBuffer),
    // Hex digits from offset 0, with `..` for a byte that has not been pushed.
    pushConstants: Array.from(pushConstants, (byte) => byte?.toString(16).padStart(2, '0') ?? '..').join(''),
    dynamicState: Object.fromEntries(Array.from(settings, describeSetting)),
  };
}

import type { Call } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { type Fields, spelledArguments } from './plain-value.js';

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Commands of the `…2` kind wrap their arguments in one structure. */
function unwrapped(call: Call): Fields {
  const { commandBuffer: _, ...args } = spelledArguments(call);
  const [only, ...others] = Object.values(args);
  return !others.length && typeof only === 'object' && only && 'sType' in only ? (only as Fields) : args;
}

function bindPointsOf({ pipelineBindPoint, stageFlags }: Fields): string[] {
  if (pipelineBindPoint !== undefined)
    return [String(pipelineBindPoint).replace('VK_PIPELINE_BIND_POINT_', '').toLowerCase()];
  const stages = String(stageFlags).split('|');
  const compute = stages.some((stage) => /COMPUTE|_ALL$/.test(stage));
  return [...(compute ? ['compute'] : []), ...(stages.some((stage) => !stage.includes('COMPUTE')) ? ['graphics'] : [])];
}

/** What the commands of one command buffer have last bound and set. */
class Bindings {
  pass?: Fields;
  labels: unknown[] = [];
  pipelines: Fields = {};
  shaders: Fields = {};
  descriptorSets: Record<string, Fields> = {};
  vertexBuffers: Fields = {};
  indexBuffer?: Fields;
  /** Hex digits from offset 0, with `..` for a byte that has not been pushed. */
  pushConstants = '';
  dynamicState: Fields = {};

  apply(call: Call): void {
    const name = vulkan.canonical(call.name).slice('vkCmd'.length);
    if (!/^(Bind|Set|Push|Begin|End|Next|Execute)/.test(name) || name.includes('Event')) return;
    const args = unwrapped(call);
    if (name.startsWith('Bind')) this.#bind(name, args);
    else if (name.startsWith('Set')) {
      const part = args.faceMask ?? Object.entries(args).find(([key, value]) => key.startsWith('first') && value)?.[1];
      this.dynamicState[name.slice('Set'.length) + (part ? ` ${part}` : '')] = args;
    } else if (name.startsWith('PushConstants')) {
      const [start, bytes] = [2 * Math.min(Number(args.offset), 2 ** 16), String(args.pValues ?? '')];
      this.pushConstants =
        this.pushConstants.slice(0, start).padEnd(start, '.') + bytes + this.pushConstants.slice(start + bytes.length);
    } else if (name.startsWith('PushDescriptorSet')) this.#setDescriptors(args, Number(args.set), [{ pushed: args }]);
    else if (name.startsWith('BeginRender')) this.pass = { ...args, subpass: 0 };
    else if (name.startsWith('NextSubpass')) this.pass = { ...this.pass, subpass: Number(this.pass?.subpass) + 1 };
    else if (name.startsWith('EndRender')) this.pass = undefined;
    else if (name === 'BeginDebugUtilsLabelEXT') this.labels.push(args.pLabelName);
    else if (name === 'EndDebugUtilsLabelEXT') this.labels.pop();
    // Secondary buffers leave everything but the pass undefined.
    else if (name === 'ExecuteCommands')
      Object.assign(this, new Bindings(), { pass: this.pass, labels: this.labels, indexBuffer: undefined });
  }

  #bind(name: string, args: Fields): void {
    if (name === 'BindPipeline') this.pipelines[bindPointsOf(args)[0]] = args.pipeline;
    else if (name.startsWith('BindIndexBuffer')) this.indexBuffer = args;
    else if (name.startsWith('BindDescriptorSets')) {
      const dynamicOffsets = listOf(args.pDynamicOffsets).length ? args.pDynamicOffsets : undefined;
      const sets = listOf(args.pDescriptorSets).map((set) => ({ set, layout: args.layout, dynamicOffsets }));
      this.#setDescriptors(args, Number(args.firstSet), sets);
    } else if (name.startsWith('BindVertexBuffers')) {
      for (const [at, buffer] of listOf(args.pBuffers).entries()) {
        const [offset, size, stride] = [args.pOffsets, args.pSizes, args.pStrides].map((list) => listOf(list)[at]);
        this.vertexBuffers[Number(args.firstBinding) + at] = { buffer, offset, size, stride };
      }
    } else if (name === 'BindShadersEXT') {
      for (const [at, stage] of listOf(args.pStages).entries())
        this.shaders[String(stage)] = listOf(args.pShaders)[at] ?? 0;
    } else this.dynamicState[name] = args;
  }

  #setDescriptors(args: Fields, first: number, sets: readonly Fields[]): void {
    for (const point of bindPointsOf(args)) {
      this.descriptorSets[point] ??= {};
      for (const [at, set] of sets.entries()) this.descriptorSets[point][first + at] = set;
    }
  }
}

/** What is bound after these commands of one command buffer. */
export function boundAfter(commands: Iterable<Call>): Fields {
  const bindings = new Bindings();
  for (const command of commands) bindings.apply(command);
  return { ...bindings };
}

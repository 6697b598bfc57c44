import type { Call } from '@pvrcbn/format';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { forEachOutput } from '../../core/handles.js';
import { type CreatingOnly, Creation } from '../creation.js';
import type { Setup } from '../setup.js';
import { Step } from '../step.js';
import { CommandBuffer, type DeferredDestroy } from './command-buffers.js';
import { DescriptorSet, PipelineLayout, SetLayout, UpdateTemplate } from './descriptors.js';
import { Image, ImageView, Swapchain } from './image.js';
import { Buffer, BufferView, Memory } from './memory.js';
import { Device, PhysicalDevice, Queue, VulkanObject } from './objects.js';
import { ExecutionSet, Shaders } from './pipelines.js';
import { QueryPool } from './queries.js';
import { Framebuffer, RenderPass } from './render-passes.js';
import { AfterWork, SetupWriter } from './setup-writer.js';
import type { VulkanState } from './state.js';
import { Event, Fence, Semaphore } from './sync-objects.js';

const classes = (): Record<string, typeof VulkanObject> => ({
  VkPhysicalDevice: PhysicalDevice,
  VkDevice: Device,
  VkQueue: Queue,
  VkDeviceMemory: Memory,
  VkBuffer: Buffer,
  VkBufferView: BufferView,
  VkImage: Image,
  VkImageView: ImageView,
  VkSwapchainKHR: Swapchain,
  VkShaderModule: Shaders,
  VkShaderEXT: Shaders,
  VkPipeline: Shaders,
  VkIndirectExecutionSetEXT: ExecutionSet,
  VkDescriptorSetLayout: SetLayout,
  VkPipelineLayout: PipelineLayout,
  VkDescriptorUpdateTemplate: UpdateTemplate,
  VkDescriptorSet: DescriptorSet,
  VkRenderPass: RenderPass,
  VkFramebuffer: Framebuffer,
  VkCommandBuffer: CommandBuffer,
  VkQueryPool: QueryPool,
  VkFence: Fence,
  VkSemaphore: Semaphore,
  VkEvent: Event,
});

/** The parameter that names what a command destroys. */
export function destroyedParameter(name: string): string | undefined {
  const canonical = vulkan.canonical(name);
  return Object.hasOwn(internalFacts.destroyed, canonical) ? internalFacts.destroyed[canonical] : undefined;
}

/** A call that frees a list of objects, with another list. */
export function withList(call: Call, parameter: string, ids: readonly number[]): Call {
  return call.with({
    [parameter]: ids,
    [parameter === 'pCommandBuffers' ? 'commandBufferCount' : 'descriptorSetCount']: ids.length,
  });
}

/** Descriptor sets are the only objects that come in lists and have state to rebuild. */
export const creatingOnly: CreatingOnly = (given, wanted) => {
  const call = given as VulkanCall;
  if (call.name !== 'vkAllocateDescriptorSets') return given;
  const { pAllocateInfo: info, pDescriptorSets: sets } = call.args;
  const chosen = (list: readonly number[] | null): number[] => list?.filter((_, at) => wanted(sets?.[at] ?? 0)) ?? [];
  const pDescriptorSets = chosen(sets);
  const descriptorSetCount = pDescriptorSets.length;
  const pNext = info.pNext.map((link) =>
    link.descriptorSetCount ? { ...link, descriptorSetCount, pDescriptorCounts: chosen(link.pDescriptorCounts) } : link,
  );
  const pAllocateInfo = { ...info, pNext, descriptorSetCount, pSetLayouts: chosen(info.pSetLayouts) };
  return call.with({ pAllocateInfo, pDescriptorSets });
};

/** Destroys that a set-up puts off, because the calls that it adds may name the object later than the program did. */
export class LateDestroys {
  readonly beforeRecordings: Call[] = [];
  readonly afterRecordings: Call[] = [];
}

/** Outlives the recordings that name it. */
const isBuried = (object: VulkanObject): boolean =>
  object instanceof PipelineLayout || object instanceof UpdateTemplate;

/** A driver may be done with these once a command is recorded, and so forgive their end before it is submitted. */
const isForgiven = (object: VulkanObject): boolean =>
  object instanceof RenderPass ||
  object instanceof Framebuffer ||
  object instanceof SetLayout ||
  (object instanceof Shaders && object.type !== 'VkShaderModule');

/** Such a mistake lasts until the next submit, and seldom spans more objects than this. */
const MOST_FORGIVEN = 256;

class Destruction extends Step {
  constructor(
    state: VulkanState,
    call: Call,
    private readonly object: VulkanObject,
  ) {
    super(state.tracker, call);
  }

  override async *write(setup: Setup): AsyncIterable<Call> {
    const [object, call, writer] = [this.object, this.call as Call, setup.local(SetupWriter)];
    // Memory, addresses and room in a pool must come free as they did for the program. The next buffer may have the
    // same address, and the batch's commands must be recorded while it still means this one.
    const addressed =
      object instanceof Buffer ? object.address !== undefined : object instanceof Memory && object.addressable;
    if (addressed || object instanceof DescriptorSet || object instanceof Swapchain) {
      yield* writer.flush();
      return yield call;
    }
    if (object instanceof Memory) return yield* writer.afterBatch(call, object.contents.size);
    if (object instanceof Buffer || object instanceof Image) return yield* writer.afterBatch(call, 0);
    setup
      .local(LateDestroys)
      [isBuried(object) || isForgiven(object) ? 'afterRecordings' : 'beforeRecordings'].push(call);
  }
}

/** Parameters that name an object only as a hint. The set-up passes null unless something else needs the object. */
class HintedCreation extends Creation {
  hint: VulkanObject | undefined;

  override write(setup: Setup): Call[] {
    const call = this.forSetup(setup, creatingOnly);
    return [!this.hint || setup.has(this.hint) ? call : withoutHint(call)];
  }
}

function hintOf({ args }: Call): number | undefined {
  return (args.pipelineCache ?? (args.pCreateInfo as { oldSwapchain?: number } | undefined)?.oldSwapchain) as
    | number
    | undefined;
}

const withoutHint = (call: Call): Call =>
  call.with(
    'pipelineCache' in call.args
      ? { pipelineCache: 0 }
      : { pCreateInfo: { ...(call.args.pCreateInfo as object), oldSwapchain: 0 } },
  );

/** Creates and destroys tracked objects as the calls do. */
export class Lifetimes {
  lastDestroyed: DeferredDestroy = {};
  /** By id, those of the forgiven kinds that died last. */
  readonly lastDead = new Map<number, VulkanObject>();
  readonly #classes = classes();

  constructor(private readonly state: VulkanState) {}

  /** Makes an object for each new handle that the call returns. */
  create(call: Call): void {
    const { state } = this;
    let creation: HintedCreation | undefined;
    forEachOutput(call, (id, type) => {
      if (state.tracker.objects.has(id)) return;
      if (!creation) {
        creation = new HintedCreation(state.tracker, call);
        creation.hint = /^vkCreate\w*(Pipelines|SwapchainKHR)$/.test(call.name)
          ? state.find(hintOf(call), VulkanObject)
          : undefined;
        state.tracker.needHandles(creation, creation.hint ? withoutHint(call) : call);
      }
      const object = state.tracker.create(
        creation.makes(new (this.#classes[type] ?? VulkanObject)(state.tracker, type, id)),
      );
      state.find(call.args[call.signature.params[0].name] as number, VulkanObject)?.adopt(object);
    });
  }

  destroy(call: Call, parameter: string): void {
    const named = call.args[parameter] as number | readonly number[] | null;
    for (const id of typeof named === 'number' ? [named] : (named ?? [])) {
      const object = this.state.find(id, VulkanObject);
      if (!object) continue;
      const own = typeof named === 'number' || named?.length === 1 ? call : withList(call, parameter, [id]);
      this.#end(object, new Destruction(this.state, own, object));
    }
  }

  destroyChildren(pool: VulkanObject | undefined, call: Call): void {
    const end = new AfterWork(this.state.tracker, call);
    for (const child of pool?.children ?? []) this.#end(child, end);
  }

  #end(object: VulkanObject, end: Step | undefined): void {
    // Whatever needs a child needs its parent, and so the parent's end.
    for (const child of object.children ?? []) this.#end(child, undefined);
    this.state.tracker.destroy(object, end);
    if (object instanceof Buffer && this.state.addressedBuffers.delete(object))
      object.device.retiredAddresses.add(object);
    if (end && isForgiven(object) && this.lastDead.set(object.id, object).size > MOST_FORGIVEN) {
      const [oldest] = this.lastDead.keys();
      this.lastDead.delete(oldest);
    }
    if (!isBuried(object)) return;
    this.lastDestroyed.next = { object };
    this.lastDestroyed = this.lastDestroyed.next;
  }
}

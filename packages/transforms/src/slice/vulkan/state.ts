import { type Call, type CommandSignature, TraceError } from '@pvrcbn/format';
import { type CallRun, firstHandle } from '@pvrcbn/format/internal/calls';
import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { forEachOutput, hasLaterHandles } from '../../core/handles.js';
import type { ApiState, Execute } from '../api-effects.js';
import type { Cut } from '../cut.js';
import type { StateTracker } from '../state-tracker.js';
import { Step } from '../step.js';
import type { TrackedObject } from '../tracked-object.js';
import { COMMAND_BUFFER_EFFECTS, CommandBuffer, LastEnded } from './command-buffers.js';
import { DESCRIPTOR_EFFECTS } from './descriptors.js';
import { DEVICE_EFFECTS } from './device-effects.js';
import { effectOf } from './effect-table.js';
import { destroyedParameter, Lifetimes } from './lifetimes.js';
import type { Buffer } from './memory.js';
import type { Device, VulkanObject } from './objects.js';
import { PIPELINE_EFFECTS } from './pipelines.js';
import { QUERY_EFFECTS } from './queries.js';
import { QUEUE_EFFECTS } from './queue-effects.js';
import { Queues } from './queues.js';
import { readBack } from './read-back/read-back.js';
import { SwapchainReadings } from './read-back/swapchain-readings.js';
import { RENDER_PASS_EFFECTS } from './render-passes.js';
import { RESOURCE_EFFECTS } from './resource-effects.js';
import { restoreState } from './restore-state.js';
import { AfterWork } from './setup-writer.js';
import { SWAPCHAIN_EFFECTS } from './swapchain-effects.js';
import { teardown } from './teardown.js';

type Route = (state: VulkanState, call: Call) => void | Promise<void>;

/** Calls after which a replay would go on the same without them. */
const WITHOUT_EFFECT =
  /^(vkGet\w+|vkWaitForPresentKHR|vkTrimCommandPool|vkMerge\w+|vkQueueInsertDebugUtilsLabelEXT|vkSetPrivateData|vkSetDebugUtilsObjectTagEXT|carbonReadHostCopy)$/;
/** They have their effect, or part of it, even when they fail. */
const FAILS_IN_PART = /^vk(Create\w+Pipelines|CreateShadersEXT|QueuePresentKHR)$/;

function returnsHandle(call: Call): boolean {
  let found = false;
  forEachOutput(call, () => {
    found = true;
  });
  return found;
}

function record(state: VulkanState, call: Call): void {
  const recording = state.recordingOf(call);
  if (state.tracker.watched) {
    state.tracker.use(recording);
    state.tracker.useHandles(call);
  }
  recording?.commands.push(call);
}

/** For a command that names nothing but its command buffer, and so need not be decoded. */
function recordPlain(state: VulkanState, call: Call): void {
  const recording = state.recordingOf(call);
  if (state.tracker.watched) state.tracker.use(recording);
  recording?.commands.push(call);
}

/** Whether recording a command does nothing but add it to its command buffer. */
export const onlyStores = ({ name }: { readonly name: string }): boolean =>
  /^vkCmd(?!WaitEvents|ExecuteCommands|PreprocessGeneratedCommands)/.test(name);

function commandRoute(name: string, plain: boolean): Route {
  if (onlyStores({ name })) return plain ? recordPlain : record;
  return (state, call) => {
    const recording = state.recordingOf(call);
    const { pCommandBuffers, stateCommandBuffer } = call.args as {
      pCommandBuffers?: number[];
      stateCommandBuffer?: number;
    };
    if (recording && name.startsWith('vkCmdWait')) recording.waitsForEvents = true;
    else recording?.link(pCommandBuffers ?? [stateCommandBuffer ?? 0]);
    record(state, call);
  };
}

/** What the tracker does with a command, if it knows the command. */
export function routeOf(given: string, plain = false): Route | undefined {
  const key = `${given} ${plain}`;
  if (!routes.has(key)) routes.set(key, findRoute(given, plain));
  return routes.get(key);
}

const routes = new Map<string, Route | undefined>();

function findRoute(given: string, plain: boolean): Route | undefined {
  const name = vulkan.canonical(given);
  if (name.startsWith('vkCmd')) return commandRoute(name, plain);
  const destroyed = destroyedParameter(name);
  if (destroyed) return (state, call) => state.lifetimes.destroy(call, destroyed);
  const tables = [
    DEVICE_EFFECTS,
    RESOURCE_EFFECTS,
    PIPELINE_EFFECTS,
    DESCRIPTOR_EFFECTS,
    RENDER_PASS_EFFECTS,
    COMMAND_BUFFER_EFFECTS,
    QUEUE_EFFECTS,
    QUERY_EFFECTS,
    SWAPCHAIN_EFFECTS,
  ];
  const effect = tables.map((table) => effectOf(table, name)).find(Boolean);
  if (!effect && !name.startsWith('vkCreate') && !WITHOUT_EFFECT.test(name) && !internalFacts.passive.includes(name))
    return undefined;
  const creates = /^vk(Create|Allocate)/.test(name);
  const failsInPart = FAILS_IN_PART.test(name);
  return (state, call) => {
    state.tracker.useHandles(call);
    if (call.signature.result === 'VkResult' && (call.result as number) < 0 && !failsInPart) return undefined;
    state.lifetimes.create(call);
    // A driver may answer an allocation of 0 bytes with success and a null handle.
    if (creates && !returnsHandle(call)) return undefined;
    const result = effect?.(call.args as never, state, call);
    return result instanceof Promise ? result : undefined;
  };
}

/** Vulkan's state in one tracker. */
export class VulkanState implements ApiState {
  readonly lifetimes: Lifetimes = new Lifetimes(this);
  readonly queues: Queues = new Queues(this);
  readonly lastEnded = new LastEnded();
  /** The live buffers whose address the program has asked for. */
  readonly addressedBuffers = new Set<Buffer>();
  /** By command id, which is quicker than a map. */
  readonly #routes: { readonly signature: CommandSignature; readonly route: Route }[] = [];
  readonly #late = new WeakMap<Cut, SwapchainReadings>();
  #lastFilled: CommandBuffer | undefined;

  constructor(readonly tracker: StateTracker) {}

  apply(call: Call): void | Promise<void> {
    const { signature } = call;
    let known = this.#routes[signature.id];
    if (known?.signature !== signature) {
      known = { signature, route: routeOf(call.name, !hasLaterHandles(call)) ?? keepUnknown };
      this.#routes[signature.id] = known;
    }
    return known.route(this, call);
  }

  store(run: CallRun): void {
    this.recordingOf(run.after)?.commands.pushRun(run);
  }

  async cut(cut: Cut, execute?: Execute): Promise<void> {
    if (execute) await readBack(this, cut, execute);
    if (execute && this.tracker.live) this.#late.set(cut, new SwapchainReadings(this));
    restoreState(this, cut);
  }

  async readLate(cut: Cut, execute: Execute): Promise<boolean> {
    return (await this.#late.get(cut)?.read(cut, execute)) ?? false;
  }

  closing(): Call[] {
    return this.queues.release();
  }

  teardown(objects: readonly TrackedObject[]): Call[] {
    return teardown(this, objects as readonly VulkanObject[]);
  }

  find<T extends VulkanObject>(
    id: number | null | undefined,
    Kind: abstract new (...args: never[]) => T,
  ): T | undefined {
    const object = id ? this.tracker.objects.get(id) : undefined;
    return object instanceof Kind ? object : undefined;
  }

  /** An object that the current call has returned. */
  made<T extends VulkanObject>(id: number | null | undefined, Kind: abstract new (...args: never[]) => T): T {
    const object = this.find(id, Kind);
    if (object) return object;
    const { name, number } = this.tracker.current as Call;
    throw new TraceError(
      `call ${number ?? '(added)'} (${name}) succeeded, but ${id ?? 0} is not the id of a new object`,
    );
  }

  all<T extends VulkanObject>(Kind: abstract new (...args: never[]) => T): T[] {
    return [...this.tracker.objects.values()].filter((object): object is T => object instanceof Kind);
  }

  /** The buffers that a shader could reach through their addresses. */
  addressed(device: Device): Buffer[] {
    const now = this.tracker.tick();
    return [...this.addressedBuffers].filter((buffer) => buffer.device === device && buffer.usableAt(now));
  }

  /** A set-up repeats the call wherever it holds the object. */
  addFact(object: VulkanObject | undefined, key: string, call: Call): void {
    object?.setFact(key, this.tracker.needHandles(new Step(this.tracker, call), call));
  }

  recordingOf(call: Call): CommandBuffer['recording'] {
    const id = firstHandle(call);
    if (this.#lastFilled?.id !== id) this.#lastFilled = this.find(id, CommandBuffer);
    return this.#lastFilled?.recording;
  }
}

function keepUnknown(state: VulkanState, call: Call): void {
  state.tracker.keepUnknown(
    call,
    state.tracker.run(state.tracker.needHandles(new AfterWork(state.tracker, call), call)),
  );
}

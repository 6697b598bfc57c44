import { type Call, callToJson, type Trace, UsageError } from '@pvrcbn/format';
import { firstHandle } from '@pvrcbn/format/internal/calls';
import { type Address, type AddressLike, noSuchCall, parseAddress } from '../../core/address.js';
import { forEachOutput } from '../../core/handles.js';
import { buffersRunBy } from '../../model/vulkan/command-buffers.js';
import { VulkanModel } from '../../model/vulkan/vulkan-model.js';
import { StateTracker } from '../../slice/state-tracker.js';
import { describeBindings } from './describe-bindings.js';
import { type Fields, plainValue } from './plain-value.js';

export interface ObjectState {
  readonly type: string;
  readonly label?: string;
  /** The call that made it, with its inputs. Devices and the like have none. */
  readonly created?: { readonly name: string; readonly args: Fields };
  readonly state: unknown;
}

export interface State {
  readonly at: { readonly address: string; readonly name: string; readonly frame: number; readonly thread: number };
  /** For a Vulkan command, what its command buffer has bound. For OpenGL ES, the thread's current context. */
  readonly bound: unknown;
  /** The live objects by id. For a subcommand they are as they were before its submit. */
  readonly objects: Readonly<Record<number, ObjectState>>;
}

export interface StateOptions {
  /** Only the objects with these ids. */
  readonly objects?: readonly number[];
  readonly signal?: AbortSignal;
}

/** Follows a trace up to a call, remembering what created each live object. */
async function trackUntil(trace: Trace, number: number, signal?: AbortSignal) {
  const tracker = new StateTracker();
  const vulkan = new VulkanModel();
  const creations = new Map<number, Call>();
  for await (const batch of trace.calls().batches()) {
    signal?.throwIfAborted();
    const found = batch.findIndex((call) => call.number === number);
    const before = found < 0 ? batch : batch.slice(0, found);
    for (const call of before) forEachOutput(call, (id) => creations.has(id) || creations.set(id, call.at()));
    for (const call of before) if (call.signature.api === 'vulkan') vulkan.observe(call);
    await tracker.add(before);
    if (found >= 0) return { tracker, vulkan, creations, call: batch[found] };
    if (creations.size < 2 * tracker.objects.size + 1024) continue;
    for (const id of creations.keys()) if (!tracker.objects.has(id)) creations.delete(id);
  }
  throw noSuchCall(number);
}

/** The command at an address, and those before it in its command buffer. */
function commandsUpTo(model: VulkanModel, call: Call, address: Address): { command: Call; before: Call[] } {
  const commandsOf = (buffer: number): Call[] => [...(model.commandBuffers.recording(buffer)?.commands ?? [])];
  if (address.length === 1) return { command: call, before: commandsOf(firstHandle(call)) };
  let place = { command: call, before: [] as Call[] };
  for (let at = 1; at < address.length; at += 2) {
    const commands = commandsOf(buffersRunBy(place.command)[address[at]] ?? 0);
    const command = commands[address[at + 1]];
    if (!command)
      throw new UsageError(`the trace has no subcommand ${address.join('.')}: \`carbon dump --tree\` lists them`);
    place = { command, before: commands.slice(0, address[at + 1]) };
  }
  return place;
}

/** These find what exists already, and which of them comes first says nothing of it. */
const LISTINGS = /^(carbonDescribe|vkEnumerate|clGet|eglChooseConfig|eglGetConfigs)/;
/** Arguments that only make a creation quicker, or give first contents. They are no part of what is created. */
const PASSING = new Set(['pipelineCache', 'oldSwapchain', 'host_ptr']);

function lasting(key: string, value: unknown): unknown {
  if (PASSING.has(key)) return undefined;
  if (key !== 'flags' || typeof value !== 'string') return value;
  return value.replace(/CL_MEM_COPY_HOST_PTR\||\|?CL_MEM_COPY_HOST_PTR/, '') || 0;
}

function creationOf(call: Call): ObjectState['created'] {
  if (LISTINGS.test(call.name)) return undefined;
  const args = JSON.parse(callToJson(call), lasting).args;
  const inputs = call.signature.params.filter(({ out }) => !out).map(({ name }) => [name, args[name]]);
  return { name: call.name, args: Object.fromEntries(inputs) };
}

/** The live objects and the bound state just before a call or subcommand. Equal states give equal JSON. */
export async function stateAt(trace: Trace, where: AddressLike, options: StateOptions = {}): Promise<State> {
  const address = parseAddress(where);
  const { tracker, vulkan, creations, call } = await trackUntil(trace, address[0], options.signal);
  const inBuffer =
    address.length > 1 || call.name.startsWith('vkCmd') ? commandsUpTo(vulkan, call, address) : undefined;
  const now = tracker.tick();
  const objects: Record<number, ObjectState> = {};
  for (const object of tracker.objects.values()) {
    const { id, type, label } = object;
    if (!object.usableAt(now) || options.objects?.includes(id) === false) continue;
    const creation = creations.get(id);
    const own =
      creation && (tracker.effects.of(object.api)?.creatingOnly?.(creation, (each) => each === id) ?? creation);
    objects[id] = { type, label, created: own && creationOf(own), state: plainValue(object.describe()) };
  }
  return {
    at: { address: address.join('.'), name: (inBuffer?.command ?? call).name, frame: call.frame, thread: call.thread },
    bound: plainValue(inBuffer ? describeBindings(vulkan, inBuffer.before) : tracker.bound(call.thread)),
    objects,
  };
}

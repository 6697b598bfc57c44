import { type Trace, TraceError, type TraceInfo } from '@pvrcbn/format';
import { type Device, devicesOf } from './devices.js';
import { GlesMemory } from './gles-memory.js';
import { MemoryLedger, type MemoryReport } from './memory-ledger.js';
import { OpenClMemory } from './opencl-memory.js';
import { VulkanMemory } from './vulkan-memory.js';

export interface Summary extends TraceInfo {
  readonly devices: readonly Device[];
  /** Absent when it was not measured. */
  readonly memory?: MemoryReport;
}

export interface SummaryOptions {
  /** Whether to measure memory. By default it is measured if that takes no more than a moment. */
  readonly memory?: boolean;
  readonly signal?: AbortSignal;
}

/** What can be read in the time that Node takes to start. */
const QUICK = { bytes: 5 * 2 ** 20, calls: 10_000 };

/** The readers spell out their few constants, since loading an API's model would take longer than all of `info`. */
async function measureMemory(trace: Trace, { memory, signal }: SummaryOptions): Promise<MemoryReport | undefined> {
  const ledger = new MemoryLedger();
  const readers = [new VulkanMemory(ledger), new GlesMemory(ledger), new OpenClMemory(ledger)];
  const { callsByName } = trace.info;
  const readerOf = new Map(
    Object.keys(callsByName).map((name) => [name, readers.find(({ names }) => names.test(name))]),
  );
  const names = [...readerOf.keys()].filter((name) => readerOf.get(name));
  const calls = names.reduce((total, name) => total + callsByName[name], 0);
  if (!(memory ?? (calls <= QUICK.calls && trace.costOf({ names }) <= QUICK.bytes))) return undefined;
  for await (const batch of trace.calls({ names }).batches()) {
    signal?.throwIfAborted();
    for (const call of batch) readerOf.get(call.name)?.read(call);
  }
  return ledger.report();
}

/** A trace's own `info`, with the devices that it was recorded on and the memory that it used. */
export async function summarise(trace: Trace, options: SummaryOptions = {}): Promise<Summary> {
  // A bundle that lacks a part can still be described.
  const unlessLost = (error: unknown): undefined => {
    if (!trace.info.loss || !(error instanceof TraceError)) throw error;
  };
  const devices = (await devicesOf(trace, QUICK.bytes).catch(unlessLost)) ?? [];
  return { ...trace.info, devices, memory: await measureMemory(trace, options).catch(unlessLost) };
}

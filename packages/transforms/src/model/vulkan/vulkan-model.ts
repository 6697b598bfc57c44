import type { Call } from '@pvrcbn/format';
import { firstHandle } from '@pvrcbn/format/internal/calls';
import { type ApiModel, addressOf, type ExecutedCall } from '../api-model.js';
import { LiveObjects } from '../live-objects.js';
import { Bindings } from './bindings.js';
import { Buffers } from './buffers.js';
import { canonical } from './canonical.js';
import { CommandBuffers, isSubmit, type Subcommand } from './command-buffers.js';
import { Descriptors } from './descriptors.js';
import { Devices } from './devices.js';
import { Execution } from './execution.js';
import { Images } from './images.js';
import { followLabels } from './labels.js';
import { Lifetimes } from './lifetimes.js';
import { holdsShaders } from './map-shaders.js';
import { Pipelines } from './pipelines.js';
import { SyncObjects } from './sync-objects.js';
import { workOf } from './work.js';

const NO_LABELS: readonly string[] = [];

/** The state of Vulkan. */
export class VulkanModel implements ApiModel {
  readonly devices = new Devices();
  readonly buffers = new Buffers();
  readonly images = new Images();
  readonly descriptors = new Descriptors();
  readonly pipelines = new Pipelines();
  readonly commandBuffers = new CommandBuffers();
  readonly sync = new SyncObjects();
  /** Follows only the submits that `execute` is given. */
  readonly execution = new Execution(this.images);
  readonly #lifetimes: Lifetimes;
  /** By queue. A label may begin in one submit and end in another. */
  readonly #labels = new Map<number, string[]>();

  constructor(readonly objects = new LiveObjects()) {
    this.#lifetimes = new Lifetimes(objects);
    const parts = [this.devices, this.buffers, this.images, this.descriptors, this.pipelines, this.commandBuffers];
    objects.onDestroy((id) => {
      for (const part of parts) part.forget(id);
      this.sync.forget(id);
      this.#labels.delete(id);
    });
  }

  observe(given: Call): void {
    this.commandBuffers.observe(given);
    this.sync.observe(given);
    if (given.name.startsWith('vkCmd')) return;
    const call = canonical(given);
    this.#lifetimes.observe(given, call);
    for (const part of [this.devices, this.buffers, this.images, this.descriptors, this.pipelines]) part.observe(call);
    if (call.name.startsWith('vkQueue')) followLabels(this.#labelsOn(firstHandle(given)), call);
  }

  readShaders(call: Call): Promise<void> | undefined {
    return holdsShaders(call) ? this.pipelines.readShaders(call) : undefined;
  }

  /** What is bound after these commands of one command buffer. */
  bindingsAfter(commands: Iterable<Call>): Bindings {
    const bindings = new Bindings(this.descriptors);
    for (const command of commands) bindings.run(command);
    return bindings;
  }

  *execute(given: Call): Generator<ExecutedCall> {
    if (given.name.startsWith('vkCmd')) return;
    const labels = given.name.startsWith('vkQueue') ? this.#labelsOn(firstHandle(given)) : undefined;
    const work = () => workOf(this, given, () => this.bindingsAfter([]));
    yield { call: given, address: addressOf(given), labels: labels ?? NO_LABELS, work };
    if (!labels || !isSubmit(given) || (given.result as number) < 0) return;
    const { frame, setup } = given;
    const running = new Map<number, RunningBuffer>();
    for (const subcommand of this.commandBuffers.subcommands(given)) {
      const { address, buffer, call } = subcommand;
      if (address.at(-1) === 0) running.delete(buffer);
      yield {
        get call() {
          return call.frame === frame && call.setup === setup ? call : call.at({ frame, setup });
        },
        address,
        labels,
        work: () => workOf(this, call, () => this.#bindingsAt(subcommand, running)),
      };
      this.execution.run(call);
      followLabels(labels, call);
    }
  }

  #labelsOn(queue: number): string[] {
    const labels = this.#labels.get(queue) ?? [];
    this.#labels.set(queue, labels);
    return labels;
  }

  /** Most readers never ask, so a buffer's bindings are followed only as far as one has. */
  #bindingsAt({ address, buffer }: Subcommand, running: Map<number, RunningBuffer>): Bindings {
    const run = running.get(buffer) ?? { bindings: new Bindings(this.descriptors), next: 0 };
    running.set(buffer, run);
    const commands = this.commandBuffers.recording(buffer)?.commands;
    for (; commands && run.next < address[address.length - 1]; run.next++) run.bindings.run(commands.get(run.next));
    return run.bindings;
  }
}

interface RunningBuffer {
  readonly bindings: Bindings;
  /** The index of the first command that `bindings` has not seen. */
  next: number;
}

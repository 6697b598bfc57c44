import type { Call } from '@pvrcbn/format';
import { CallLog, firstHandle } from '@pvrcbn/format/internal/calls';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import type { Address } from '../../core/address.js';
import { canonical } from './canonical.js';

/** What a command buffer holds, from one `vkBeginCommandBuffer` on. */
export interface Recording {
  readonly buffer: number;
  readonly begin: VulkanCall<'vkBeginCommandBuffer'>;
  readonly commands: CallLog<VulkanCall>;
}

export interface Subcommand {
  /** It starts with -1 under a submit that a transform added, which has no number. */
  readonly address: Address;
  /** The command buffer that holds the command. */
  readonly buffer: number;
  readonly call: VulkanCall;
}

export const isSubmit = ({ name }: Call): boolean => name.startsWith('vkQueueSubmit');

/** The command buffers that a submit or a `vkCmdExecuteCommands` runs, in order. */
export function buffersRunBy(given: Call): readonly number[] {
  const call = canonical(given);
  switch (call.name) {
    case 'vkQueueSubmit':
      return call.args.pSubmits?.flatMap((batch) => batch.pCommandBuffers ?? []) ?? [];
    case 'vkQueueSubmit2':
      return (
        call.args.pSubmits?.flatMap((batch) => batch.pCommandBufferInfos ?? []).map((info) => info.commandBuffer) ?? []
      );
    case 'vkCmdExecuteCommands':
      return call.args.pCommandBuffers ?? [];
    default:
      return [];
  }
}

/** Follows what each command buffer holds, so that a submit can be opened into its subcommands. */
export class CommandBuffers {
  readonly #recordings = new Map<number, Recording>();

  /** Give it every call, in order. */
  observe(given: Call): void {
    const call = given as VulkanCall;
    if (call.name.startsWith('vkCmd')) {
      this.#recordings.get(firstHandle(call))?.commands.push(call);
    } else if (call.name === 'vkBeginCommandBuffer') {
      const buffer = call.args.commandBuffer;
      this.#recordings.set(buffer, { buffer, begin: call.at(), commands: new CallLog() });
    } else if (call.name === 'vkEndCommandBuffer') {
      this.#recordings.get(firstHandle(call))?.commands.seal();
    }
  }

  forget(id: number): void {
    this.#recordings.delete(id);
  }

  recording(buffer: number): Recording | undefined {
    return this.#recordings.get(buffer);
  }

  /** What a submit runs, in order. A secondary buffer's commands follow the command that runs them. */
  subcommands(submit: Call): Iterable<Subcommand> {
    return this.#under(submit, [submit.number ?? -1], []);
  }

  *#under(runner: Call, address: Address, running: readonly number[]): Generator<Subcommand> {
    for (const [position, buffer] of buffersRunBy(runner).entries()) {
      // A damaged trace may have a buffer run itself.
      const commands = running.includes(buffer) ? undefined : this.#recordings.get(buffer)?.commands;
      for (let index = 0; commands && index < commands.length; index++) {
        const call = commands.get(index);
        const subcommand = { address: [...address, position, index], buffer, call };
        yield subcommand;
        if (call.name === 'vkCmdExecuteCommands') yield* this.#under(call, subcommand.address, [...running, buffer]);
      }
    }
  }
}

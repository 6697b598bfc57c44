import { VK, type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { run, statement, wrap } from './code.js';
import type { Cases } from './dialect.js';
import { integerLiteral } from './literals.js';
import { Computed, type Fields, type ValuePrinter } from './value-printer.js';

const MINUTE = new Computed("60'000'000'000");

/** A wait or a poll that succeeded in the recording waits for the same outcome. One that did not changed nothing. */
export function waitingCases(print: ValuePrinter): Cases<VulkanCall> {
  const expression = (call: VulkanCall, changes: Fields = {}) => print.call(call, vulkan.canonical(call.name), changes);
  const wait = (call: VulkanCall, changes: Fields): string[] =>
    call.result === VK.VK_SUCCESS ? [statement(wrap('check(', expression(call, changes), ')'))] : [];
  const poll = (condition: string): string => `for (unsigned tries = 0; ${condition};) keepWaiting(tries);`;
  return {
    vkWaitForFences: (call) => wait(call, { timeout: MINUTE }),
    vkWaitSemaphores: (call) => wait(call, { timeout: MINUTE }),
    vkGetFenceStatus: (call) =>
      call.result === VK.VK_SUCCESS
        ? run(
            'check',
            `vkWaitForFences(${print.argument(call, 'device')}, 1, &${print.argument(call, 'fence')}, 1, ${MINUTE.code})`,
          )
        : [],
    vkGetEventStatus: (call) => (call.result === VK.VK_EVENT_SET ? poll(`${expression(call)} != VK_EVENT_SET`) : []),
    vkGetSemaphoreCounterValue: (call) =>
      call.args.pValue
        ? `if (uint64_t value; true) ${poll(`${expression(call, { pValue: new Computed('&value') })} || value < ${integerLiteral(call.args.pValue)}`)}`
        : [],
    vkGetQueryPoolResults: (call) => {
      const { flags, dataSize } = call.args;
      const isFinal = flags & VK.VK_QUERY_RESULT_WAIT_BIT || !(flags & VK.VK_QUERY_RESULT_PARTIAL_BIT);
      return isFinal
        ? wait(call, {
            pData: new Computed(`zeros(${integerLiteral(dataSize)})`),
            flags: flags | VK.VK_QUERY_RESULT_WAIT_BIT,
          })
        : [];
    },
  };
}

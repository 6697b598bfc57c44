import { VK, type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { invoke, run, statement, wrap } from './code.js';
import type { Cases } from './dialect.js';
import { integerLiteral } from './literals.js';
import { Computed, type Fields, type ValuePrinter } from './value-printer.js';
import type { PassingStates } from './vulkan-passing-states.js';

const MINUTE = new Computed("60'000'000'000");

/** A wait or a poll that succeeded in the recording waits for the same outcome. One that did not changed nothing. */
export function waitingCases(print: ValuePrinter, states: PassingStates): Cases<VulkanCall> {
  /** Events that the program last knew to be set. */
  const setEvents = new Set<number>();
  const state = (mayPass: boolean): string =>
    `State::${mayPass ? (states.mayBlock ? 'mayPassAndBlock' : 'mayPass') : 'lasts'}`;
  const waitForFences = (call: VulkanCall, fences: readonly number[], all: number): string[] => {
    if (call.result !== VK.VK_SUCCESS || !fences.length) return [];
    const list = [
      print.argument(call, 'device'),
      `${fences.length}`,
      print.value({ array: 'VkFence' }, fences),
      `${all}`,
    ];
    const mayPass = fences.some((fence) => states.mayPass(fence, call));
    return [
      mayPass ? run('waitForPassingFences', ...list) : run('check', invoke('vkWaitForFences', ...list, MINUTE.code)),
    ];
  };
  const expression = (call: VulkanCall, changes: Fields = {}) => print.call(call, vulkan.canonical(call.name), changes);
  const wait = (call: VulkanCall, changes: Fields): string[] =>
    call.result === VK.VK_SUCCESS ? [statement(wrap('check(', expression(call, changes), ')'))] : [];
  const poll = (condition: string): string => `for (unsigned tries = 0; ${condition};) keepWaiting(tries);`;
  return {
    vkWaitForFences: (call) => waitForFences(call, call.args.pFences ?? [], call.args.waitAll),
    vkWaitSemaphores: (call) => wait(call, { timeout: MINUTE }),
    vkGetFenceStatus: (call) => waitForFences(call, [call.args.fence], 1),
    vkGetEventStatus: (call) => {
      const { event } = call.args;
      const isSet = call.result === VK.VK_EVENT_SET;
      if (!isSet && !setEvents.delete(event)) return [];
      if (isSet) setEvents.add(event);
      const which = ['device', 'event'].map((name) => print.argument(call, name));
      return run(
        'waitForEvent',
        ...which,
        isSet ? 'VK_EVENT_SET' : 'VK_EVENT_RESET',
        state(!isSet || states.mayPass(event, call)),
      );
    },
    vkGetSemaphoreCounterValue: (call) =>
      call.args.pValue
        ? `if (uint64_t value; true) ${poll(`${expression(call, { pValue: new Computed('&value') })} || value < ${integerLiteral(call.args.pValue)}`)}`
        : [],
    vkGetQueryPoolResults: (call) => {
      const { flags, firstQuery, queryCount, queryPool } = call.args;
      const isFinal = flags & VK.VK_QUERY_RESULT_WAIT_BIT || !(flags & VK.VK_QUERY_RESULT_PARTIAL_BIT);
      if (!isFinal || call.result !== VK.VK_SUCCESS) return [];
      const queries = [print.argument(call, 'queryPool'), ...[firstQuery, queryCount].map(integerLiteral)];
      return run('waitForQueries', print.argument(call, 'device'), ...queries, state(states.mayPass(queryPool, call)));
    },
  };
}

import type { Call } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { forEachInput } from '../../core/handles.js';
import type { Cut } from '../cut.js';
import { MadeStep, Step } from '../step.js';
import { isInitial } from './barriers.js';
import { CommandBuffer } from './command-buffers.js';
import { DescriptorSet } from './descriptors.js';
import { restoreReleases } from './family-releases.js';
import { Image, Swapchain } from './image.js';
import { LateDestroys } from './lifetimes.js';
import { Buffer, Memory } from './memory.js';
import { Queue, VulkanObject } from './objects.js';
import { ExecutionSet } from './pipelines.js';
import { QueryPool } from './queries.js';
import { isSurelyValid, RestoreRecording } from './restore-recording.js';
import { movedTo, SetupWriter } from './setup-writer.js';
import type { VulkanState } from './state.js';
import { Event, Fence, Semaphore } from './sync-objects.js';
import { usableEntries } from './usable-descriptors.js';

type Write = (writer: SetupWriter) => Iterable<Call> | AsyncIterable<Call>;
/** Adds a step that a set-up takes whenever it holds `owner`. */
type Restore = (owner: Step, write: Write, needs?: () => Iterable<Step | undefined>) => Step;

function restoreImages(state: VulkanState, cut: Cut, restore: Restore): void {
  const now = state.tracker.tick();
  for (const image of state.all(Image).filter((each) => each.usableAt(now))) {
    const [{ layouts, firstTransition }, queue] = [image.arrangement, image.queue ?? image.device.mainQueue];
    if (!layouts.every(isInitial))
      restore(
        image,
        (writer) => writer.layOut(image, queue, layouts),
        () => [queue, firstTransition],
      );
    // A running program's swapchain images are read back only if the kept frames may need them.
    if (cut.keepsAll && !(image.presented && state.tracker.live))
      for (const contents of image.contents.values()) for (const written of contents.read()) cut.keep(written);
  }
}

function restoreSparseBinds(state: VulkanState, cut: Cut): void {
  for (const image of state.all(Image)) for (const bind of new Set(image.sparse?.binds())) cut.restore(image, bind);
  for (const buffer of state.all(Buffer)) for (const bind of new Set(buffer.binds())) cut.restore(buffer, bind);
}

function restoreQueries(state: VulkanState, cut: Cut, restore: Restore): void {
  for (const pool of state.all(QueryPool)) {
    const [{ id: queryPool, device }, ranges] = [pool, [] as { firstQuery: number; queryCount: number }[]];
    for (const [query, written] of pool.queries.entries()) {
      if (written && cut.keepsAll) cut.keep(written);
      if (written !== null) continue;
      if (pool.queries[query - 1] === null) ranges[ranges.length - 1].queryCount++;
      else ranges.push({ firstQuery: query, queryCount: 1 });
    }
    const queue = device.mainQueue;
    const reset = (commandBuffer: number): Call[] =>
      ranges.map((range) => vulkan.create('vkCmdResetQueryPool', { commandBuffer, queryPool, ...range }));
    if (ranges.length)
      restore(
        pool,
        (writer) => writer.add(device, queue, reset, false),
        () => [queue],
      );
  }
}

function restoreEvents(state: VulkanState, restore: Restore): void {
  for (const event of state.all(Event).filter(({ signalled }) => signalled)) {
    const [{ id, device }, needs] = [event, [event.device.mainQueue] as (VulkanObject | undefined)[]];
    let { command } = event;
    if (!command) {
      restore(event, () => [vulkan.create('vkSetEvent', { device: device.id, event: id })]);
      continue;
    }
    forEachInput(command, (other, type) => type === 'VkCommandBuffer' || needs.push(state.find(other, VulkanObject)));
    if (needs.includes(undefined)) command = command.with({ pDependencyInfo: {} });
    const set = (commandBuffer: number): Call[] => [movedTo(commandBuffer, command)];
    restore(
      event,
      (writer) => writer.add(device, needs[0] as Queue, set, false),
      () => needs,
    );
  }
}

function restoreLabels(state: VulkanState, restore: Restore): void {
  for (const queue of state.all(Queue)) {
    const [own, commands] = [[...queue.labels.own], [...queue.labels.commands]];
    restore(queue, async function* (writer) {
      yield* own;
      if (commands.length)
        yield* writer.add(queue.device, queue, (id) => commands.map((call) => movedTo(id, call)), false);
    });
  }
}

function restoreDescriptors(state: VulkanState, restore: Restore): void {
  for (const set of state.all(DescriptorSet)) {
    const bindings = [...set.table.bindings];
    for (const [, binding] of bindings) binding.frozen = true;
    const step: Step = restore(
      set,
      (writer) => writer.describe(set, bindings, step.order),
      () =>
        bindings.flatMap(([, binding]) =>
          usableEntries(binding, step.order).flatMap(([, { target, sampler }]) => [target, sampler]),
        ),
    );
  }
  for (const set of state.all(ExecutionSet)) {
    const updates = [...set.slots.values()].map(({ update }) => update);
    restore(
      set,
      () => [],
      () => updates,
    );
  }
}

function restoreSignals(state: VulkanState, restore: Restore): void {
  const submit = (object: VulkanObject, args: object): void => {
    const given = object.device.mainQueue;
    const write: Write = function* (writer) {
      const queue = yield* writer.queueOf(object.device, given);
      yield vulkan.create('vkQueueSubmit', { queue, ...args });
      yield vulkan.create('vkQueueWaitIdle', { queue });
    };
    restore(object, write, () => [given]);
  };
  for (const fence of state.all(Fence).filter(({ signalled, createdSignalled }) => signalled !== createdSignalled)) {
    if (fence.signalled) submit(fence, { fence: fence.id });
    else
      restore(fence, () => [
        vulkan.create('vkResetFences', { device: fence.device.id, fenceCount: 1, pFences: [fence.id] }),
      ]);
  }
  for (const semaphore of state.all(Semaphore).filter(({ value, initialValue }) => value !== initialValue)) {
    const values = {
      $type: 'VkTimelineSemaphoreSubmitInfo',
      signalSemaphoreValueCount: 1,
      pSignalSemaphoreValues: [semaphore.value],
    };
    submit(semaphore, {
      submitCount: 1,
      pSubmits: [
        { pNext: semaphore.timeline ? [values] : [], signalSemaphoreCount: 1, pSignalSemaphores: [semaphore.id] },
      ],
    });
  }
  for (const swapchain of state.all(Swapchain)) {
    const acquired = [...swapchain.acquired.keys()];
    restore(swapchain, () =>
      acquired.map((pImageIndex) =>
        vulkan.create('vkAcquireNextImageKHR', { device: swapchain.device.id, swapchain: swapchain.id, pImageIndex }),
      ),
    );
  }
}

/** Adds the steps that end a set-up: they bring each kept object to the state that it had at the cut. */
export function restoreState(state: VulkanState, cut: Cut): void {
  const { tracker } = state;
  const restore: Restore = (owner, write, needs = () => []) => {
    const step = new MadeStep(
      tracker,
      (setup) => write(setup.local(SetupWriter)),
      () => [...needs()].flatMap((each) => each ?? []),
    );
    cut.restore(owner, step);
    return step;
  };
  for (const memory of state.all(Memory)) memory.contents.cut(cut);
  restoreSparseBinds(state, cut);
  restoreImages(state, cut, restore);
  restoreReleases(state, cut);
  restoreQueries(state, cut, restore);
  restoreEvents(state, restore);
  restoreLabels(state, restore);
  restoreDescriptors(state, restore);
  cut.keep(
    new MadeStep(tracker, async function* (setup) {
      yield* setup.local(SetupWriter).finish();
      yield* setup.local(LateDestroys).beforeRecordings;
    }),
  );
  const recordings = state.all(CommandBuffer).flatMap(({ recording }) => recording ?? []);
  // A secondary ends before any primary that runs it.
  for (const recording of recordings.sort(
    (a, b) => (a.ended?.order ?? Number.MAX_VALUE) - (b.ended?.order ?? Number.MAX_VALUE),
  )) {
    cut.restore(recording, new RestoreRecording(state, recording));
    if (cut.keepsAll && isSurelyValid(recording, tracker.tick())) cut.keep(recording);
  }
  cut.keep(new MadeStep(tracker, (setup) => setup.local(LateDestroys).afterRecordings));
  restoreSignals(state, restore);
  for (const batch of state.queues.pending) {
    const call = batch.alone();
    const step = tracker.needHandles(new Step(tracker, call), call);
    for (const recording of batch.recordings) step.need(recording);
    cut.keep(step, 'it was submitted before the cut, and was still waiting');
  }
}

import { CommandBuffer } from './command-buffer.js';
import { VulkanObject, type World } from './world.js';

const [VK_EVENT_SET, VK_EVENT_RESET] = [3, 4];

class Event extends VulkanObject {
  set = false;
  /** The newer validation layer loses track of an event that both sides set. */
  readonly setByHost = this.world.dice.oneIn(2);
}

/** Sets an event that is reset. Waits for, polls or resets one that is set. */
export function event(world: World): void {
  const { dice, submissions } = world;
  const event = world.any(Event) ?? new Event(world, 'Event').create({});
  const stageMask = 'ALL_COMMANDS';
  if (dice.oneIn(3)) {
    submissions.settle(event);
    world.vk('vkGetEventStatus', { event }, { expect: event.set ? VK_EVENT_SET : VK_EVENT_RESET });
  } else if (event.set && dice.oneIn(2)) {
    const wait = { pEvents: [event], srcStageMask: event.setByHost ? 'HOST' : stageMask, dstStageMask: stageMask };
    CommandBuffer.now(world, (commands) => commands.emit('vkCmdWaitEvents', wait));
  } else {
    event.set = !event.set;
    const verb = event.set ? 'Set' : 'Reset';
    const onHost = event.set ? event.setByHost : dice.oneIn(2);
    if (onHost) submissions.settle(event);
    if (onHost) world.vk(`vk${verb}Event`, { event });
    else CommandBuffer.now(world, (commands) => commands.run(`vkCmd${verb}Event`, { event, stageMask }));
  }
}

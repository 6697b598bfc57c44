import { type Device, openDevice, openInstance } from './device.js';
import { Dice } from './dice.js';
import type { Platform } from './platform.js';
import { Results, readBack } from './read-backs.js';
import { Lines, Script } from './script.js';
import { closeOwnDevice, STEPS, type StepName, TAIL_STEPS } from './steps.js';
import { World } from './world.js';

/** A step's choices all follow from its seed, so dropping one step changes the others little. */
export type Step = readonly [name: StepName, frame: number, seed: number];
export type Program = readonly Step[];

function takeSteps(world: World, steps: readonly Step[]): void {
  for (const [name, , seed] of steps) {
    const { calls } = world.lines;
    const start = calls.length;
    world.dice = new Dice(seed);
    STEPS[name][0](world);
    if (seed % 32 === 0) calls.splice(start, 0, { name: 'onThread', args: [calls.length - start], ending: {} });
  }
}

function writeProgram(world: World, program: Program): void {
  const { first, last } = world.platform.range;
  const unblock = () => world.onEachDevice(() => world.submissions.unblock());
  const inTail = ([name, , seed]: Step) => TAIL_STEPS.includes(name) && seed % 3 === 0;
  for (const [number, frame] of world.script.frames.entries()) {
    const steps = program.filter((step) => Math.min(step[1], last) === number);
    [world.frame, world.lines] = [number, frame.head];
    unblock();

    frame.body.push(new Lines());
    world.lines = frame.body[world.number];
    takeSteps(
      world,
      steps.filter((step) => number === last || !inTail(step)),
    );
    // The last frame of the range leaves some out, so that a cut has something to drop.
    world.dice = new Dice(number);
    if (number === last) {
      Results.of(world);
      world.onEachDevice(() => readBack(world, 5));
    }
    unblock();

    world.lines = frame.collect;
    if (number >= first) {
      world.onEachDevice(() => {
        if (world.device === world.own?.device) world.vk('vkDeviceWaitIdle');
        world.submissions.noteIdle();
        world.living(Results)[0]?.log();
      });
    }

    frame.tail.push(new Lines());
    [world.lines, world.inTail] = [frame.tail[world.number], true];
    if (number < last) takeSteps(world, steps.filter(inTail));
    world.inTail = false;
  }
  world.lines = world.script.ending;
  closeOwnDevice(world);
  world.onEachDevice(() => world.destroyAll());
}

/** The programs share two devices, and nothing on them that can change. */
export function writeScript(programs: readonly Program[], platform: Platform): Script {
  const script = new Script(platform.range.last + 2);
  const opening = script.opening;
  const instances = Array.from({ length: platform.twoInstances ? 2 : 1 }, () => openInstance(script, opening));
  const devices: Device[] = [0, 1].map((index) =>
    openDevice(script, opening, instances[index % instances.length].physicalDevice, platform),
  );
  // Before the range, work stays in flight from one frame to the next.
  for (const { collect } of script.frames.slice(platform.range.first)) {
    for (const { handle } of devices) collect.vk('vkDeviceWaitIdle', { device: handle });
  }
  for (const [number, program] of programs.entries()) {
    writeProgram(new World(script, platform, number, [...devices], instances[0].physicalDevice), program);
  }
  for (const { handle } of devices) script.closing.vk('vkDestroyDevice', { device: handle });
  for (const { instance } of instances) script.closing.vk('vkDestroyInstance', { instance });
  return script;
}

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { inRepository } from '../../support/index.js';
import type { Generator, Launch } from '../generator.js';
import { stepList } from '../step-list.js';
import { BUFFER_STEPS, lookAtBuffer, unmap } from './buffer-steps.js';
import { FRAMEBUFFER_STEPS, look, read } from './framebuffer-steps.js';
import { IMAGE_STEPS } from './image-steps.js';
import { MISTAKE_STEPS } from './mistake-steps.js';
import { Program } from './program.js';
import { endCapture, endQueries, QUERY_STEPS, readQueries } from './query-steps.js';
import { Script } from './script.js';

const STEPS = {
  ...IMAGE_STEPS,
  ...FRAMEBUFFER_STEPS,
  ...BUFFER_STEPS,
  ...QUERY_STEPS,
  ...MISTAKE_STEPS,
  /** With an even seed, its first context is its own, wherever this step stands. */
  ownContext() {},
};
const FREQUENT = ['paint', 'paint', 'paint', 'paintWhole', 'copyImage', 'create', 'clear', 'state', 'unpack'];
const FRAMES = 5;

/** The frame and the thread on which it is taken, what it does, and the seed of its choices. */
export type Step = readonly [frame: number, thread: number, action: string | ((p: Program) => void), seed: number];

function closeAll(p: Program): void {
  p.endCondition();
  endCapture(p);
  endQueries(p);
}

/** Reads back all that the program can still reach. */
function lookAtAll(p: Program): void {
  const users = p.users.filter(({ digestFramebuffer }) => digestFramebuffer);
  for (const { thread } of users) {
    p.enter(thread);
    closeAll(p);
    for (const buffer of p.group.buffers) if (buffer.mapping) unmap(p, buffer);
  }
  for (const user of users) {
    p.enter(user.thread);
    readQueries(p);
    for (const framebuffer of user.framebuffers) read(p, framebuffer);
    if (user.bufferTexture?.buffer.deleted) lookAtBuffer(p, undefined);
    if (user.thread === 1) continue;
    for (const image of p.group.images) for (const level of image.levels.keys()) look(p, image, level);
    for (const buffer of p.group.buffers) lookAtBuffer(p, buffer);
  }
}

/** Programs take turns in each frame. A context costs more than most programs, so most of them use the same three. */
export function scriptOf(programs: readonly (readonly Step[])[], frames = FRAMES): string {
  const script = new Script();
  const first = script.newContext();
  const contexts = [first, script.newContext(first), script.newContext()];
  const running = programs.map((steps) => {
    const alone = steps.some(([, , action, seed]) => action === 'ownContext' && seed % 2 === 0);
    return new Program(script, alone ? contexts.with(0, script.newContext(first)) : contexts, alone);
  });
  for (let frame = 0; frame < frames; frame++) {
    for (const [index, p] of running.entries()) {
      p.seed(frame);
      if (!frame) p.enter(0);
      for (const [, thread, action, seed] of programs[index].filter((step) => step[0] === frame)) {
        p.enter(thread);
        p.seed(seed);
        script.note(`program ${index}: ${typeof action === 'string' ? action : action.name}`);
        (typeof action === 'string' ? STEPS[action] : action)(p);
      }
      for (const user of p.users) {
        const isOpen = user.condition || user.capture || user.queries.some(({ active }) => active);
        if (!isOpen || (p.alone && !user.thread)) continue;
        p.enter(user.thread);
        closeAll(p);
      }
      if (frame < frames - 1) continue;
      script.note(`program ${index}: the end`);
      lookAtAll(p);
    }
    script.enter(0);
    script.call('eglSwapBuffers', script.display, script.current[0].surface);
  }
  return `${script.lines.join('\n')}\n`;
}

export function launch(programs: readonly (readonly Step[])[], folder: string, first: number, frames = FRAMES): Launch {
  const path = join(folder, 'script.txt');
  writeFileSync(path, scriptOf(programs, frames));
  return {
    command: [inRepository('tests/programs/build/gles-script'), path],
    // For pictures of this size, llvmpipe's threads and its optimiser cost more than they save.
    env: { LP_NUM_THREADS: '0', GALLIVM_PERF: 'nopt' },
    range: { first, last: frames - 1 },
    checks: 2 * programs.length,
    allowed: /failed in the recorded program|larger than its input/,
  };
}

const step = fc.tuple(
  fc.noBias(fc.nat(FRAMES - 1)),
  fc.noBias(fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 1, 1, 2)),
  fc.noBias(fc.constantFrom(...Object.keys(STEPS), ...FREQUENT)),
  fc.noBias(fc.nat(2 ** 24)),
);

export const generator: Generator<Step[]> = {
  api: 'gles',
  programs: stepList<Step>(step, 6, 22),
  batchSize: 250,
  launch: (programs, folder, variant) => ({
    ...launch(programs, folder, 2 + (variant % 3)),
    keepUnused: variant % 4 === 3,
  }),
  describe: (steps, variant) => `${JSON.stringify(steps.toSorted(([a], [b]) => a - b))}, variant ${variant}`,
};

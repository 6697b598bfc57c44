import { quoteText } from '@pvrcbn/format';
import { distinctInexact, type Inexact } from '@pvrcbn/format/internal/calls';
import type { Cause, Cut } from './cut.js';
import { InexactStep } from './inexact-step.js';
import { Step } from './step.js';
import { TrackedObject } from './tracked-object.js';
import { Written } from './written.js';

/** What a trim kept of the time before its first frame, and why. */
export interface Explanation {
  /** Each object of the program that the set-up creates. */
  readonly objects: readonly {
    readonly id: number;
    readonly type: string;
    readonly name?: string;
    readonly because: string;
  }[];
  /** Each earlier frame of which device work is repeated. */
  readonly frames: readonly { readonly frame: number; readonly work: number; readonly because: readonly string[] }[];
}

/** Contents that the kept frames read, and the earlier work that it takes to rebuild them. */
export interface Held {
  readonly by: string;
  readonly work: number;
  readonly firstFrame: number;
  readonly lastFrame: number;
}

const forgotten = ({ notes }: Cut): string =>
  `it cannot be read back${notes.length ? ` (${notes.join('; ')})` : ''}, and its history is too long to follow live. ` +
  'Record the whole program and trim that';

const nameOf = (object: TrackedObject): string =>
  object.label === undefined ? `${object}` : `${object} ${quoteText(object.label)}`;

function rootText(cause: Exclude<Cause, Step>): string {
  if (typeof cause === 'string') return cause;
  return `${cause.number === null ? 'an added call' : `call ${cause.number}`} (${cause.name}) in frame ${cause.frame} needs it`;
}

export function explainCut(cut: Cut): { explanation: Explanation; held: Held[]; inexact: Inexact[] } {
  // A step is kept after its cause, so one pass hands each reason down.
  const reasons = new Map<Step, { readonly nearest: string; readonly holder?: Written }>();
  const objects: Explanation['objects'][number][] = [];
  const frames = new Map<number, { work: Set<Step>; because: Set<string> }>();
  const held = new Map<string, Set<Step>>();
  const inexact: Inexact[] = [];
  for (const [step, cause] of cut.kept) {
    const { nearest: because, holder: inherited } =
      cause instanceof Step ? (reasons.get(cause) ?? { nearest: '' }) : { nearest: rootText(cause) };
    const holder = inherited ?? (step instanceof Written ? step : undefined);
    let nearest = because;
    if (step instanceof TrackedObject) {
      objects.push({ id: step.id, type: step.type, ...(step.label !== undefined && { name: step.label }), because });
      nearest = `${nameOf(step)} needs it`;
    } else if (step instanceof Written && holder) {
      const by = nameOf(holder.into);
      nearest = `work of frame ${step.frame} that wrote ${nameOf(step.into)} needs it`;
      if (step.by) {
        const frame = frames.get(step.by.frame) ?? { work: new Set(), because: new Set() };
        frames.set(step.by.frame, {
          work: frame.work.add(step.by),
          because: frame.because.add(`the contents of ${by}`),
        });
        held.set(by, (held.get(by) ?? new Set<Step>()).add(step.by));
      } else inexact.push({ object: by, cause: forgotten(cut) });
    } else if (step instanceof InexactStep) {
      inexact.push({ object: typeof step.object === 'string' ? step.object : nameOf(step.object), cause: step.cause });
    }
    reasons.set(step, { nearest, holder });
  }
  const span = (work: Set<Step>, pick: (a: number, b: number) => number): number =>
    [...work].map(({ frame }) => frame).reduce((a, b) => pick(a, b));
  return {
    explanation: {
      objects: objects.sort((a, b) => a.id - b.id),
      frames: [...frames]
        .sort(([a], [b]) => a - b)
        .map(([frame, { work, because }]) => ({ frame, work: work.size, because: [...because] })),
    },
    held: [...held]
      .map(([by, work]) => ({ by, work: work.size, firstFrame: span(work, Math.min), lastFrame: span(work, Math.max) }))
      .sort((a, b) => b.work - a.work),
    inexact: distinctInexact(inexact),
  };
}

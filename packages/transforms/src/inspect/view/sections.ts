import { type Call, type CallSelection, callToText, type Trace } from '@pvrcbn/format';
import type { Section } from './protocol.js';

export const SETUP: Section = -1;

export const sectionOf = (call: Call): Section => (call.setup ? SETUP : call.frame);

/** The calls of one section, or of all from there on. */
export function selectionOf(section: Section, onward = false): CallSelection {
  if (section === SETUP) return onward ? {} : { setup: true, last: -1 };
  return { first: section, last: onward ? undefined : section };
}

export async function sectionsOf(trace: Trace): Promise<Section[]> {
  const sections = [...(trace.info.setupCalls ? [SETUP] : []), ...new Set(trace.frames)];
  for await (const [call] of trace.calls({ first: (trace.info.frames.last ?? -1) + 1 }).batches()) {
    return [...sections, call.frame];
  }
  return sections;
}

/** A call's line in a dump, without its number, frame and thread. */
export const textOf = (call: Call): string => callToText(call).replace(/^\S+ \S+ \S+ /, '');

const LONGEST_LINE = 400;

export const shortened = (text: string): string =>
  text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;

// Reads that may cross the whole trace. They give results as they go, and end when the page stops listening.
import type { Call, Trace } from '@pvrcbn/format';
import { dataOf } from '@pvrcbn/format/internal/calls';
import { forEachInput, forEachOutput } from '../../core/handles.js';
import type { Hit, Message, PlotPiece, Section } from './protocol.js';
import { SETUP, sectionOf, selectionOf, shortened, textOf } from './sections.js';

/** Calls and uploaded bytes for each of `sections`. Frame grabs are no uploads. */
export async function* plot(trace: Trace, sections: readonly Section[]): AsyncGenerator<PlotPiece[]> {
  let piece = { calls: [] as number[], bytes: [] as number[] };
  let [at, calls, bytes, sent] = [0, 0, 0, performance.now()];
  const endSection = (): void => {
    piece.calls.push(calls);
    piece.bytes.push(bytes);
    [at, calls, bytes] = [at + 1, 0, 0];
  };
  const count = (batch: readonly Call[]): void => {
    for (const call of batch) {
      while (at + 1 < sections.length && sectionOf(call) > sections[at]) endSection();
      calls++;
      const data = dataOf(call);
      if (data.length && call.name !== 'carbonFrameGrab') for (const { size } of data) bytes += size;
    }
  };
  for await (const batch of trace.calls().batches()) {
    count(batch);
    const due = performance.now() - sent >= 100;
    // Yielding, even nothing, lets other requests be served.
    yield due ? [piece] : [];
    if (!due) continue;
    [piece, sent] = [{ calls: [], bytes: [] }, performance.now()];
  }
  while (at < sections.length) endSection();
  yield [piece];
}

export interface Search {
  /** Calls whose line holds every word, in any letter case. */
  readonly text?: string;
  /** Calls that take or return this object. */
  readonly object?: number;
  /** Where to start. */
  readonly section?: Section;
  readonly ordinal?: number;
  /** Stop at the end of that section. */
  readonly within?: boolean;
}

const HITS_AT_ONCE = 200;

function matcher({ text = '', object }: Search): (call: Call) => { creates?: boolean } | false {
  if (object === undefined) {
    const words = text.toLowerCase().split(/\s+/);
    return (call) => {
      const line = `${call.number} ${textOf(call)}`.toLowerCase();
      return words.every((word) => line.includes(word)) && {};
    };
  }
  return (call) => {
    let [taken, creates] = [false, false];
    forEachInput(call, (id) => {
      taken ||= id === object;
    });
    forEachOutput(call, (id) => {
      creates ||= id === object;
    });
    return (taken || creates) && { creates };
  };
}

/** The next 200 calls that match. */
export async function* find(trace: Trace, search: Search): AsyncGenerator<Hit[]> {
  const { section: start = SETUP, ordinal: skipped = 0 } = search;
  const matches = matcher(search);
  let [section, ordinal, left] = [start, -1, HITS_AT_ONCE];
  for await (const batch of trace.calls(selectionOf(start, !search.within)).batches()) {
    const hits: Hit[] = [];
    for (const call of batch) {
      ordinal = sectionOf(call) === section ? ordinal + 1 : 0;
      section = sectionOf(call);
      const match = (section !== start || ordinal >= skipped) && hits.length < left && matches(call);
      if (match) hits.push({ section, ordinal, number: call.number, text: shortened(textOf(call)), ...match });
    }
    yield hits;
    left -= hits.length;
    if (!left) return;
  }
}

const MOST_MESSAGES = 2000;

/** What the API's validation said during the recording. */
export async function* recordedMessages(trace: Trace): AsyncGenerator<Message[]> {
  let count = 0;
  for await (const call of trace.calls({ names: ['carbonValidationMessage'] })) {
    if (++count > MOST_MESSAGES) {
      yield [{ level: 'note', text: 'There are more: `carbon dump --name carbonValidationMessage` lists all.' }];
      return;
    }
    yield [
      { level: String(call.args.level), text: String(call.args.text), section: sectionOf(call), number: call.number },
    ];
  }
}

function labelIn({ name, args }: Call): [unknown, unknown] {
  if (name.startsWith('gl')) return [args.name ?? args.object, args.label];
  const { objectHandle, pObjectName } = args.pNameInfo as Record<string, unknown>;
  return [objectHandle, pObjectName];
}

const MOST_LABELS = 100_000;

/** The last name that the program gave to each object. */
export async function labelsOf(trace: Trace): Promise<Record<string, string>> {
  const names = ['vkSetDebugUtilsObjectNameEXT', 'glObjectLabel', 'glObjectLabelKHR', 'glLabelObjectEXT'];
  const labels = new Map<string, string>();
  for await (const call of trace.calls({ names })) {
    const [id, label] = labelIn(call);
    labels.delete(String(id));
    if (label && labels.size < MOST_LABELS) labels.set(String(id), shortened(String(label)));
  }
  return Object.fromEntries(labels);
}

import { byId } from './dom.js';
import type { Row, Section } from './protocol.js';

/** A value that parts of the page follow. */
export class Watched<T> {
  readonly #watchers: ((value: T) => void)[] = [];

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    for (const watcher of this.#watchers) watcher(value);
  }

  watch(watcher: (value: T) => void): void {
    this.#watchers.push(watcher);
  }
}

/** A section, and perhaps a call in it: by its position among the section's calls, its number, or its row. */
export interface Place {
  readonly section: Section;
  readonly ordinal?: number;
  readonly number?: number;
  readonly page?: number;
  readonly row?: number;
}

export const place = new Watched<Place>({ section: 0 });
export const chosenRow = new Watched<Row | undefined>(undefined);
export const chosenObject = new Watched<{ type: string; id: number } | undefined>(undefined);
/** The frames to trim. `anchor` is the end that stays while the range is extended. */
export const range = new Watched({ anchor: 0, first: 0, last: 0 });
/** The program's names for its objects, by id. */
export const labels = new Watched<Readonly<Record<string, string>>>({});

export function openSection(section: Section, extend = false): void {
  const anchor = extend ? range.value.anchor : section;
  range.set({ anchor, first: Math.min(anchor, section), last: Math.max(anchor, section) });
  if (section !== place.value.section) place.set({ section });
}

let noticeTimer = 0;

/** Says something at the foot of the page for a while. */
export function tell(message: string): void {
  byId('notice').textContent = message;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => byId('notice').replaceChildren(), 8000);
}

import { callLine } from './call-text.js';
import { button, element, note } from './dom.js';
import type { Hit, Overview } from './protocol.js';
import { place } from './selection.js';
import { askLines } from './server.js';
import type { Tab } from './tabs.js';
import { counted, sectionName } from './words.js';

/** As many as the server sends for one question. */
const HITS_AT_ONCE = 200;

function hitRow(overview: Overview, hit: Hit, badge: string | false): HTMLElement {
  const go = (): void => place.set({ section: hit.section, ordinal: hit.ordinal });
  const where = button('link address', go, `${sectionName(overview, hit.section)} · ${hit.number ?? 'added'}`);
  const row = element('div', 'row hit', where, badge && element('span', 'label', badge), ...callLine(hit.text));
  for (const link of row.querySelectorAll('a')) link.tabIndex = -1;
  row.onclick = ({ target }) => (target as Element).closest('button') || go();
  return row;
}

function stepFocus(event: KeyboardEvent): void {
  const row = (event.target as Element).closest('.hit');
  const next =
    event.key === 'ArrowDown' ? row?.nextElementSibling : event.key === 'ArrowUp' && row?.previousElementSibling;
  if (!next) return;
  event.preventDefault();
  next.querySelector('button')?.focus();
}

/** Fills a tab with the calls that a search finds, as they are found. */
export function listHits(
  tab: Tab,
  overview: Overview,
  heading: Node,
  search: Record<string, string | number | undefined>,
): void {
  const [list, foot] = [element('div', { onkeydown: stepFocus }), element('div')];
  let created = false;
  tab.show(heading, list, foot);
  const fetchFrom = (start?: { section: number; ordinal: number }): void =>
    tab.work(async (signal) => {
      foot.replaceChildren(note('Searching…'));
      const hits: Hit[] = [];
      for await (const hit of askLines<Hit>('find', { ...search, ...start }, signal)) {
        hits.push(hit);
        list.append(hitRow(overview, hit, !created && hit.creates === true && 'created'));
        created ||= hit.creates === true;
      }
      const last = hits[HITS_AT_ONCE - 1];
      const more =
        last && button('', () => fetchFrom({ section: last.section, ordinal: last.ordinal + 1 }), 'Find more');
      foot.replaceChildren(more ?? note(`${counted(list.children.length, 'call')} in all.`));
    });
  fetchFrom();
}

// The panels that follow what is chosen.
import { coloured, parseCall } from './call-text.js';
import { byId, element } from './dom.js';
import { listHits } from './hit-list.js';
import type { Overview } from './protocol.js';
import { chosenObject, chosenRow, labels, place } from './selection.js';
import { askJson, pause } from './server.js';
import { Tab } from './tabs.js';
import { membersOfJson, valueTree } from './value-tree.js';

export function callTab(): Tab {
  const made = new Tab('Call', (tab) => {
    const row = chosenRow.value;
    if (!row) return tab.say('Choose a call to see its arguments.');
    const { name, members } = parseCall(row.text);
    const where = element(
      'span',
      'faint',
      ` ${row.address ?? 'added by a transform'}${row.thread === null ? '' : ` · thread ${row.thread}`}`,
    );
    tab.show(element('h3', {}, row.thread === null ? coloured(name) : name, where), valueTree(members));
  });
  for (const watched of [chosenRow, labels]) watched.watch(() => made.refresh());
  return made;
}

export function stateTab(): void {
  const made = new Tab('State', async (tab, signal) => {
    const row = chosenRow.value;
    if (!row?.address || row.thread === null) return tab.say('Choose a recorded call to see the state before it.');
    tab.say('Following the trace up to this call…');
    await pause(150, signal);
    const { bound, objects } = await askJson<{ bound: object; objects: Record<string, { type: string }> }>(
      'state',
      { at: row.address },
      signal,
    );
    const byType: Record<string, Record<string, object>> = {};
    for (const [id, { type, ...object }] of Object.entries(objects)) {
      byType[type] ??= {};
      byType[type][id] = object;
    }
    const isSet = ([, value]: [string, unknown]): boolean =>
      value !== '' && (typeof value !== 'object' || Object.keys(value ?? {}).length > 0);
    tab.show(
      element('h3', {}, `Bound before ${row.address}`),
      valueTree(membersOfJson(Object.fromEntries(Object.entries(bound).filter(isSet))), 1),
      element('h3', {}, 'Live objects'),
      valueTree(membersOfJson(byType), 3),
    );
  });
  chosenRow.watch(() => made.refresh());
}

export function objectTab(overview: Overview): void {
  const made = new Tab('Object', (tab) => {
    const object = chosenObject.value;
    if (!object) return tab.say('Follow a link to an object to see where it is created and used.');
    listHits(tab, overview, element('h3', {}, coloured(`${object.type}#${object.id}`)), { object: object.id });
  });
  chosenObject.watch(() => {
    made.open();
    made.refresh();
    made.panel.focus();
  });
}

export function searchTab(overview: Overview): void {
  const input = byId<HTMLInputElement>('search');
  const within = element('input', { type: 'checkbox', onchange: () => made.refresh() });
  const made = new Tab('Search', (tab) => {
    const text = input.value.trim();
    if (!text) return tab.say('Press / and type words that a call must hold: names, values or a number.');
    const scope = within.checked ? { section: place.value.section, within: 1 } : {};
    listHits(tab, overview, element('label', 'option', within, 'Only in the open frame'), { text, ...scope });
  });
  let timer = 0;
  input.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      made.open();
      made.refresh();
    }, 200);
  };
  input.onkeydown = (event) => {
    if (event.key !== 'Enter' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    made.open();
    const first = made.panel.querySelector<HTMLElement>('.hit button');
    first?.focus();
    if (event.key === 'Enter') first?.click();
  };
}

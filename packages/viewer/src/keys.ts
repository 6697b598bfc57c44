import type { CallList } from './call-list.js';
import { byId, element } from './dom.js';
import type { Overview } from './protocol.js';
import { openSection, place } from './selection.js';
import { Tab } from './tabs.js';

const HELP = [
  ['↑ ↓ PgUp PgDn Home End', 'Choose a call'],
  ['← → Enter', 'Fold and unfold'],
  ['D Shift+D', 'Next and previous draw'],
  ['[ ]', 'Previous and next frame'],
  ['{ }', 'Extend the range of frames'],
  ['T', 'Download a trim of the range'],
  ['Z', 'Enlarge the picture'],
  ['/', 'Search; Enter goes to the first match'],
  ['1 … 7', 'Open a panel; Tab then reaches its links'],
  ['Esc', 'Back to the calls'],
];

export function keys({ sections }: Overview, calls: CallList): void {
  const help = byId<HTMLDialogElement>('keys');
  const rows = HELP.map(([names, effect]) =>
    element(
      'tr',
      {},
      element('th', {}, ...names.split(' ').map((name) => element('kbd', {}, name))),
      element('td', {}, effect),
    ),
  );
  help.append(element('h3', {}, 'Keys'), element('table', {}, ...rows));
  help.onclick = () => help.close();
  byId('help').onclick = () => help.showModal();
  const step = (by: number, extend: boolean): void =>
    openSection(sections[sections.indexOf(place.value.section) + by] ?? place.value.section, extend);
  const actions: Record<string, (() => void) | undefined> = {
    '[': () => step(-1, false),
    ']': () => step(1, false),
    '{': () => step(-1, true),
    '}': () => step(1, true),
    d: () => calls.stepToWork(1),
    D: () => calls.stepToWork(-1),
    t: () => byId('trim').click(),
    z: () => byId('picture').click(),
    '/': () => byId<HTMLInputElement>('search').select(),
    '?': () => help.showModal(),
  };
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && !help.open) {
      byId('picture').classList.remove('zoomed');
      byId('tree').focus();
    }
    // Some keyboards need AltGr for brackets, which shows as Ctrl and Alt together.
    const shortcut = event.metaKey || event.ctrlKey !== event.altKey;
    if (shortcut || help.open || (event.target as Element).matches('input:not([type=checkbox]), select')) return;
    const tab = Tab.at(Number(event.key) - 1);
    if (!tab && !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
    tab?.open();
    tab?.panel.focus();
  });
}

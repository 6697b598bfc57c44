import { CallList } from './call-list.js';
import { callTab, objectTab, searchTab, stateTab } from './call-tabs.js';
import { byId } from './dom.js';
import { FrameStrip } from './frame-strip.js';
import { keys } from './keys.js';
import { picture } from './picture.js';
import { plots } from './plots.js';
import type { Overview } from './protocol.js';
import { labels, place, range, tell } from './selection.js';
import { askJson } from './server.js';
import { messagesTab, shadersTab, traceTab } from './trace-tabs.js';
import { trimForm } from './trim-form.js';
import { counted, isFrame, visible } from './words.js';

function showHeadline(overview: Overview): void {
  const fact = (title: string) => overview.facts.find(([name]) => name === title)?.[1][0];
  const frames = overview.sections.filter((section) => isFrame(overview, section)).length;
  const incomplete = fact('Complete') === 'no' && 'cut short';
  document.title = `${visible(overview.name)} · Carbon`;
  byId('name').textContent = visible(overview.name);
  byId('headline').textContent = [counted(frames, 'frame'), counted(overview.calls, 'call'), incomplete, fact('Device')]
    .filter(Boolean)
    .join(' · ');
}

/** The address ends in `#SECTION` or `#SECTION/PAGE/ROW`. */
function followAddress({ sections, frames }: Overview): void {
  const [given, page, row] = location.hash.match(/-?\d+/g)?.map(Number) ?? [];
  const section = sections.includes(given) ? given : (frames.first ?? sections[0] ?? 0);
  range.set({ anchor: section, first: section, last: section });
  place.set({ section, page, row });
}

async function start(): Promise<void> {
  const overview = await askJson<Overview>('overview');
  showHeadline(overview);
  callTab().open();
  stateTab();
  objectTab(overview);
  searchTab(overview);
  shadersTab();
  messagesTab(overview);
  traceTab(overview);
  trimForm(overview);
  picture(overview);
  // The first calls appear before the server is given anything long to do.
  const callsShown = new Promise<void>((resolve) => keys(overview, new CallList(overview, resolve)));
  new FrameStrip(overview, callsShown);
  const fillPlots = plots(overview);
  followAddress(overview);
  addEventListener('hashchange', () => followAddress(overview));
  byId('tree').focus();
  await callsShown;
  fillPlots();
  labels.set(await askJson('labels'));
}

start().catch((error: Error) => tell(error.message));

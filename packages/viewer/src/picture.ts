import { isWork } from './call-text.js';
import { byId, imageOf, note } from './dom.js';
import type { Overview, Row } from './protocol.js';
import { chosenRow, place } from './selection.js';
import { ask, Latest, pause } from './server.js';
import { isFrame } from './words.js';

/** Stepping quickly through draws starts no replay for those passed. */
const SETTLE_MILLISECONDS = 120;

const showsPicture = ({ address, text }: Row): boolean =>
  address !== null && (isWork(/^\w*/.exec(text)?.[0] ?? '') || /^(vkQueuePresent|eglSwapBuffers)/.test(text));

/** The target after the chosen draw, or else what the open frame showed. */
export function picture(overview: Overview): void {
  const figure = byId('picture');
  const [frame, caption] = figure.children;
  let shown: string | undefined;
  const show = (content: Node, text: string): void => {
    frame.replaceChildren(content);
    caption.textContent = text;
    figure.ariaBusy = 'false';
  };
  const latest = new Latest((message) => show(note(message), 'No picture'));
  const load = (title: string, fetch: (signal: AbortSignal) => Promise<Response | undefined>): void => {
    if (shown === title) return;
    shown = title;
    figure.ariaBusy = 'true';
    caption.textContent = `${title}…`;
    latest.run(async (signal) => {
      await pause(SETTLE_MILLISECONDS, signal);
      const response = await fetch(signal);
      if (response?.status !== 200) return show(note('There is no picture here. Choose a draw: press D.'), title);
      const image = imageOf(await response.blob(), title);
      await image.decode();
      signal.throwIfAborted();
      image.classList.toggle('small', image.naturalHeight < frame.clientHeight);
      show(image, `${title} · ${image.naturalWidth} × ${image.naturalHeight}`);
    });
  };
  chosenRow.watch((row) => {
    const { section } = place.value;
    if (row && showsPicture(row))
      load(`After ${row.address}`, (signal) => ask('picture', { at: row.address ?? '' }, signal));
    else if (isFrame(overview, section)) load(`Frame ${section}`, (signal) => ask('frame', { frame: section }, signal));
    else load('', async () => undefined);
  });
  figure.onclick = () => figure.classList.toggle('zoomed');
}

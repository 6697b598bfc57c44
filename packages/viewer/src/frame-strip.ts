import { byId, element, imageOf } from './dom.js';
import type { Overview, Section } from './protocol.js';
import { openSection, place, range } from './selection.js';
import { ask, pause } from './server.js';
import { isFrame, sectionName } from './words.js';

/** In pixels, with the gap. */
const CARD_WIDTH = 96;
const POLL_MILLISECONDS = 300;

/** Thumbnails of as many frames as fit. It follows the open frame, and the wheel moves it. */
export class FrameStrip {
  readonly #strip = byId('strip');
  #cards = new Map<Section, HTMLElement>();
  #first = 0;
  /** Thumbnails are fetched one at a time, which leaves the page's other connections free. */
  #fetching = false;
  readonly #settled = new WeakSet<HTMLElement>();

  /** @param mayFetch No thumbnail is asked for until it resolves, since one may start a replay. */
  constructor(
    private readonly overview: Overview,
    private readonly mayFetch: Promise<void>,
  ) {
    place.watch(() => this.#follow());
    range.watch(() => this.#draw());
    new ResizeObserver(() => this.#follow()).observe(this.#strip);
    const scroll = ({ deltaX, deltaY }: WheelEvent): void => {
      this.#first += Math.sign(deltaX + deltaY);
      this.#draw();
    };
    this.#strip.addEventListener('wheel', scroll, { passive: true });
  }

  get #count(): number {
    return Math.max(1, Math.floor(this.#strip.clientWidth / CARD_WIDTH));
  }

  #follow(): void {
    const at = this.overview.sections.indexOf(place.value.section);
    if (at <= this.#first || at >= this.#first + this.#count - 1) this.#first = at - (this.#count >> 1);
    this.#draw();
  }

  #draw(): void {
    const { sections } = this.overview;
    this.#first = Math.max(0, Math.min(this.#first, sections.length - this.#count));
    const shown = sections.slice(this.#first, this.#first + this.#count);
    this.#cards = new Map(shown.map((section) => [section, this.#cards.get(section) ?? this.#card(section)]));
    for (const [section, card] of this.#cards) {
      card.ariaCurrent = `${section === place.value.section}`;
      card.classList.toggle('in-range', section >= range.value.first && section <= range.value.last);
    }
    this.#strip.replaceChildren(...this.#cards.values());
    // A missing picture is no cause for a message: the large picture says what is wrong.
    if (!this.#fetching) this.#fetchThumbnails().catch(() => {});
  }

  #card(section: Section): HTMLElement {
    const name = sectionName(this.overview, section);
    const card = element(
      'button',
      {
        type: 'button',
        className: 'card',
        tabIndex: -1,
        ariaLabel: name,
        onclick: (event) => openSection(section, event.shiftKey),
      },
      element('div'),
      name.replace('Frame ', ''),
    );
    if (!isFrame(this.overview, section)) this.#settled.add(card);
    return card;
  }

  async #fetchThumbnails(): Promise<void> {
    const next = () => [...this.#cards].find(([, card]) => !this.#settled.has(card));
    this.#fetching = true;
    try {
      await this.mayFetch;
      for (let wanted = next(); wanted; wanted = next()) {
        const [frame, card] = wanted;
        const response = await ask('thumbnail', { frame });
        if (response.status === 202) await pause(POLL_MILLISECONDS);
        else this.#settled.add(card);
        if (response.status === 200) card.firstElementChild?.append(imageOf(await response.blob(), ''));
      }
    } finally {
      this.#fetching = false;
    }
  }
}

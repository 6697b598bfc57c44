import { callLine, isWork } from './call-text.js';
import { button, byId, element } from './dom.js';
import { Outline } from './outline.js';
import type { Overview, Row, RowPage } from './protocol.js';
import { chosenRow, labels, type Place, place, tell } from './selection.js';
import { askJson, Latest } from './server.js';
import { sectionName } from './words.js';

/** In pixels, as in the style sheet. */
const ROW_HEIGHT = 22;
const SPARE_ROWS = 20;

/** The tree of one section's calls. Only the rows in sight exist, and only their text is fetched. */
export class CallList {
  readonly #tree = byId('tree');
  readonly #rows = byId('rows');
  readonly #opening = new Latest(tell);
  readonly #fetching = new Latest(tell);
  readonly #choosing = new Latest(tell);
  #outline = new Outline({ page: 0, more: false, depths: [], kinds: [], names: [] });
  #where = { section: 0, page: 0 };
  #texts = new Map<number, Row>();
  #textsFetched = Promise.resolve();
  /** In characters. It only grows within a page, so that scrolling does not shake the tree. */
  #longestAddress = 0;
  #chosen = -1;

  /** @param onShown Called when a place's first rows are in sight, or have failed to come. */
  constructor(
    private readonly overview: Overview,
    onShown: () => void,
  ) {
    place.watch(async (to) => {
      await this.#opening.run((signal) => this.#open(to, signal));
      await this.#textsFetched;
      onShown();
    });
    labels.watch(() => this.#draw());
    this.#tree.addEventListener('scroll', () => this.#draw());
    this.#tree.addEventListener('keydown', (event) => this.#key(event));
    new ResizeObserver(() => this.#draw()).observe(this.#tree);
  }

  /** Chooses the next or previous draw, dispatch or clear. */
  stepToWork(step: 1 | -1): void {
    const outline = this.#outline;
    let row = this.#chosen < 0 && step < 0 ? outline.length - 1 : this.#chosen + step;
    while (row >= 0 && row < outline.length && (!isWork(outline.name(row)) || outline.isRecorded(row))) row += step;
    if (row >= 0 && row < outline.length) this.#choose(row);
    else tell(`There is no ${step > 0 ? 'later' : 'earlier'} draw here.`);
  }

  async #open({ section, page, ordinal, number, row }: Place, signal: AbortSignal): Promise<void> {
    this.#tree.ariaBusy = 'true';
    const query = {
      section,
      ordinal,
      number,
      page: ordinal === undefined && number === undefined ? (page ?? 0) : undefined,
    };
    const found = await askJson<RowPage>('outline', query, signal).finally(() => {
      this.#tree.ariaBusy = 'false';
    });
    [this.#outline, this.#where, this.#texts] = [new Outline(found), { section, page: found.page }, new Map()];
    this.#longestAddress = 0;
    byId('section').textContent = sectionName(this.overview, section);
    const turn = (by: number, text: string) => button('', () => place.set({ section, page: found.page + by }), text);
    byId('pages').replaceChildren(
      ...(found.page ? [turn(-1, 'Earlier calls')] : []),
      ...(found.page || found.more ? [`page ${found.page + 1}`] : []),
      ...(found.more ? [turn(1, 'Later calls')] : []),
    );
    this.#tree.scrollTop = 0;
    const wanted = found.found ?? row ?? -1;
    this.#choose(wanted < this.#outline.length ? wanted : -1);
  }

  #choose(row: number): void {
    const [outline, tree, { section, page }] = [this.#outline, this.#tree, this.#where];
    this.#chosen = row;
    history.replaceState(null, '', `#${[section, ...(row < 0 ? [] : [page, row])].join('/')}`);
    if (row >= 0) {
      outline.reveal(row);
      this.#rows.style.height = `${outline.visible.length * ROW_HEIGHT}px`;
      const top = outline.visible.indexOf(row) * ROW_HEIGHT;
      tree.scrollTop = Math.min(top - ROW_HEIGHT, Math.max(tree.scrollTop, top + 2 * ROW_HEIGHT - tree.clientHeight));
    }
    this.#draw();
    this.#choosing.run(async (signal) =>
      chosenRow.set(row < 0 ? undefined : await askJson('row', { section, page, row }, signal)),
    );
  }

  #toggle(row: number): void {
    this.#outline.toggle(row);
    this.#choose(row);
  }

  #key(event: KeyboardEvent): void {
    const [outline, row] = [this.#outline, this.#chosen];
    const screenful = Math.floor(this.#tree.clientHeight / ROW_HEIGHT) - 1;
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: screenful,
      PageUp: -screenful,
      End: 1e9,
      Home: -1e9,
    };
    const { key } = event;
    const { visible } = outline;
    if (event.altKey || event.ctrlKey || event.metaKey || !visible.length) return;
    if (key in steps)
      this.#choose(visible[Math.max(0, Math.min(visible.length - 1, visible.indexOf(row) + steps[key]))]);
    else if (row < 0) return;
    else if (key === 'Enter' || key === (outline.isOpen(row) ? 'ArrowLeft' : 'ArrowRight')) {
      if (outline.hasChildren(row)) this.#toggle(row);
    } else if (key === 'ArrowRight') this.#choose(row + 1);
    else if (key === 'ArrowLeft') this.#choose(outline.parent(row) < 0 ? row : outline.parent(row));
    else return;
    event.preventDefault();
  }

  #draw(): void {
    const { visible } = this.#outline;
    const first = Math.max(0, Math.floor(this.#tree.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const shown = visible.slice(first, first + Math.ceil(this.#tree.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    this.#rows.style.height = `${visible.length * ROW_HEIGHT}px`;
    this.#rows.style.paddingTop = `${first * ROW_HEIGHT}px`;
    this.#rows.replaceChildren(...shown.map((row) => this.#row(row)));
    this.#tree.setAttribute('aria-activedescendant', `row-${this.#chosen}`);
    const texts = this.#texts;
    const missing = shown.filter((row) => !texts.has(row));
    if (!missing.length) return;
    this.#textsFetched = this.#fetching.run(async (signal) => {
      const rows = await askJson<Row[]>('rows', { ...this.#where, rows: missing.join() }, signal);
      for (const [at, row] of missing.entries()) texts.set(row, rows[at]);
      this.#longestAddress = Math.max(this.#longestAddress, ...rows.map(({ address }) => address?.length ?? 0));
      this.#rows.style.setProperty('--longest-address', `${this.#longestAddress}ch`);
      this.#draw();
    });
  }

  #row(row: number): HTMLElement {
    const outline = this.#outline;
    const known = this.#texts.get(row);
    const twisty = element('span', 'twisty');
    twisty.style.marginLeft = `${outline.depth(row) * 14}px`;
    const item = element(
      'div',
      {
        id: `row-${row}`,
        className: 'row',
        role: 'treeitem',
        ariaLevel: `${outline.depth(row) + 1}`,
        ariaSelected: `${row === this.#chosen}`,
      },
      element('span', 'address', known ? (known.address ?? 'added') : ''),
      twisty,
      !!known?.thread && element('span', 'label', `t${known.thread}`),
      ...(known ? callLine(known.text) : [element('span', 'name', outline.name(row))]),
    );
    if (outline.hasChildren(row)) item.ariaExpanded = `${outline.isOpen(row)}`;
    // The links of the chosen call are reached by keyboard in its panel.
    for (const link of item.querySelectorAll('a')) link.tabIndex = -1;
    item.onclick = ({ target, detail }) => {
      if (outline.hasChildren(row) && (target === twisty || detail === 2)) this.#toggle(row);
      else this.#choose(row);
    };
    return item;
  }
}

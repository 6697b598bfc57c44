import { button, byId, type Child, element, note } from './dom.js';
import { Latest } from './server.js';

const all: Tab[] = [];

/** A panel whose content is made only while it is in front. */
export class Tab {
  readonly panel = element('div', { className: 'panel', role: 'tabpanel', tabIndex: 0, hidden: true });
  readonly #button: HTMLButtonElement;
  readonly #latest = new Latest((message) => this.show(element('p', 'note error', message)));
  #stale = true;

  constructor(
    title: string,
    private readonly fill: (tab: Tab, signal: AbortSignal) => unknown,
  ) {
    this.#button = Object.assign(
      button('tab', () => this.open(), title),
      { role: 'tab', ariaSelected: 'false' },
    );
    this.panel.ariaLabel = title;
    byId('tabs').append(this.#button);
    byId('panels').append(this.panel);
    all.push(this);
  }

  static at = (index: number): Tab | undefined => all[index];

  open(): void {
    for (const tab of all) {
      tab.panel.hidden = tab !== this;
      tab.#button.ariaSelected = `${tab === this}`;
    }
    if (this.#stale) this.refresh();
  }

  /** Says that the content is out of date. */
  refresh(): void {
    this.#stale = this.panel.hidden;
    if (!this.#stale) this.work((signal) => this.fill(this, signal));
  }

  /** Runs work for this panel in place of any before it. A failure is shown in the panel. */
  work(work: (signal: AbortSignal) => unknown): void {
    this.#latest.run(async (signal) => work(signal));
  }

  show(...children: Child[]): void {
    this.panel.replaceChildren(element('div', {}, ...children));
  }

  say(text: string): void {
    this.show(note(text));
  }
}

import { byId, element } from './dom.js';
import type { Overview, PlotPiece } from './protocol.js';
import { openSection, place, range, tell } from './selection.js';
import { askLines, Latest } from './server.js';
import { byteSize, grouped, sectionName } from './words.js';

/** A bar for each section of the trace. A click opens one, and a drag chooses a range. */
class Plot {
  readonly values: number[] = [];
  readonly #canvas = element('canvas');
  readonly #reading = element('span', 'reading');
  #pointed: number | undefined;

  constructor(
    private readonly overview: Overview,
    title: string,
    private readonly spell: (value: number) => string,
  ) {
    const canvas = this.#canvas;
    canvas.role = 'img';
    canvas.ariaLabel = `${title} in each frame`;
    byId('plots').append(
      element('div', 'plot', element('div', {}, element('span', 'faint', title), this.#reading), canvas),
    );
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      openSection(overview.sections[this.#indexAt(event)], event.shiftKey);
    };
    canvas.onpointermove = (event) => {
      this.#pointed = this.#indexAt(event);
      const [{ anchor }, section] = [range.value, overview.sections[this.#pointed]];
      if (event.buttons === 1) range.set({ anchor, first: Math.min(anchor, section), last: Math.max(anchor, section) });
      else this.draw();
    };
    canvas.onpointerleave = () => {
      this.#pointed = undefined;
      this.draw();
    };
    for (const watched of [place, range]) watched.watch(() => this.draw());
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  draw(): void {
    const [canvas, { values }, { sections }] = [this.#canvas, this, this.overview];
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const { width, height } = canvas;
    const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    const style = getComputedStyle(canvas);
    const columns = Math.min(sections.length, width);
    const columnOf = (index: number): number => Math.floor((index * columns) / sections.length);
    const step = width / columns;
    const bars = new Float64Array(columns);
    for (const [index, value] of values.entries()) bars[columnOf(index)] = Math.max(bars[columnOf(index)], value);
    // The scale is a square root, since a frame that loads is often a hundred times the rest.
    const scale = (height - 2) / Math.sqrt(Math.max(1, ...bars));
    const from = columnOf(sections.findIndex((section) => section >= range.value.first));
    const to = columnOf(sections.findLastIndex((section) => section <= range.value.last));
    const open = sections.indexOf(place.value.section);
    pen.fillStyle = style.getPropertyValue('--chosen');
    pen.fillRect(from * step, 0, Math.max(3, (to - from + 1) * step), height);
    for (const [column, value] of bars.entries()) {
      pen.fillStyle = style.getPropertyValue(column === columnOf(open) ? '--text' : '--bar');
      const tall = value && Math.max(1, Math.sqrt(value) * scale);
      pen.fillRect(column * step, height - tall, step - (step > 4 ? 1 : 0), tall);
    }
    const index = this.#pointed ?? open;
    const where =
      this.#pointed === undefined ? '' : `${sectionName(this.overview, sections[index]).replace('Frame ', '')}: `;
    this.#reading.textContent = where + (index in values ? this.spell(values[index]) : '…');
  }

  #indexAt({ offsetX }: PointerEvent): number {
    const { length } = this.overview.sections;
    return Math.max(0, Math.min(length - 1, Math.floor((offsetX / this.#canvas.clientWidth) * length)));
  }
}

/** Draws the plots, and gives a function that fills them in while the trace is read. */
export function plots(overview: Overview): () => void {
  const [calls, bytes] = [new Plot(overview, 'Calls', grouped), new Plot(overview, 'Uploaded', byteSize)];
  return () =>
    new Latest(tell).run(async (signal) => {
      for await (const piece of askLines<PlotPiece>('plot', {}, signal)) {
        for (const [at, count] of piece.calls.entries()) {
          calls.values.push(count);
          bytes.values.push(piece.bytes[at]);
        }
        calls.draw();
        bytes.draw();
      }
    });
}

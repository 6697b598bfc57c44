import type { RowPage } from './protocol.js';

/** The shape of one page of the call tree, and which of its rows are folded away. */
export class Outline {
  /** The rows that are not folded away, in order. */
  visible: number[] = [];
  readonly #folded = new Set<number>();
  readonly #parents: number[] = [];

  constructor(readonly page: RowPage) {
    for (let row = 0; row < this.length; row++) {
      let above = row - 1;
      while (above >= 0 && this.depth(above) >= this.depth(row)) above = this.#parents[above];
      this.#parents.push(above);
      if (this.name(row) === 'vkBeginCommandBuffer') this.#folded.add(row);
    }
    this.#list();
  }

  get length(): number {
    return this.page.depths.length;
  }

  name = (row: number): string => this.page.names[this.page.kinds[row]];
  depth = (row: number): number => this.page.depths[row];
  hasChildren = (row: number): boolean => this.depth(row + 1) > this.depth(row);
  isOpen = (row: number): boolean => this.hasChildren(row) && !this.#folded.has(row);

  /** -1 for a row at the top. */
  parent = (row: number): number => this.#parents[row];

  /** Whether the row shows a command being recorded, not run. */
  isRecorded(row: number): boolean {
    return this.name(row).startsWith('vkCmd') && this.name(this.parent(row)) === 'vkBeginCommandBuffer';
  }

  toggle(row: number): void {
    if (!this.#folded.delete(row)) this.#folded.add(row);
    this.#list();
  }

  reveal(row: number): void {
    const before = this.#folded.size;
    for (let above = this.parent(row); above >= 0; above = this.parent(above)) this.#folded.delete(above);
    if (this.#folded.size !== before) this.#list();
  }

  #list(): void {
    this.visible = [];
    for (let row = 0, deepest = Number.POSITIVE_INFINITY; row < this.length; row++) {
      if (this.depth(row) > deepest) continue;
      deepest = this.#folded.has(row) ? this.depth(row) : Number.POSITIVE_INFINITY;
      this.visible.push(row);
    }
  }
}

/** Keeps the most recently used byte arrays within a budget, and always the newest. */
export class RecentBytes {
  readonly #entries = new Map<string, Uint8Array>();
  #size = 0;

  constructor(private readonly budget: number) {}

  async get(key: string, load: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const bytes = this.#entries.get(key) ?? (await load());
    if (!this.#entries.delete(key)) this.#size += bytes.length;
    this.#entries.set(key, bytes);
    for (const [oldKey, old] of this.#entries) {
      if (this.#size <= this.budget || oldKey === key) break;
      this.#entries.delete(oldKey);
      this.#size -= old.length;
    }
    return bytes;
  }
}

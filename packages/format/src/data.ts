/** Bulk bytes, such as shader code or an upload. They are fetched only when read, so a pass that skips them is quick. */
export interface Data {
  readonly size: number;
  /** Valid while the trace is open. The bytes are shared: copy them before changing them. */
  read(): Promise<Uint8Array>;
}

/** Smaller data stays inside its call, where it costs less than a reference. */
export const SMALLEST_BLOB = 1024;

export class LoadedData implements Data {
  readonly size: number;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.size = bytes.length;
    this.#bytes = bytes;
  }

  get bytes(): Uint8Array {
    return this.#bytes;
  }

  async read(): Promise<Uint8Array> {
    return this.#bytes;
  }
}

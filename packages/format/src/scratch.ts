/** Memory for one job at a time. It is kept between jobs, since fresh pages cost more than the work. */
export class Scratch {
  #buffer = new ArrayBuffer(0);

  /** They hold whatever the last job left, and start their buffer. */
  bytes(count: number): Uint8Array {
    return new Uint8Array(this.#atLeast(count), 0, count);
  }

  integers(count: number): Int32Array {
    return new Int32Array(this.#atLeast(4 * count), 0, count);
  }

  #atLeast(size: number): ArrayBuffer {
    // The first job may be the only one, and so gets no room to spare.
    if (this.#buffer.byteLength < size)
      this.#buffer = new ArrayBuffer(this.#buffer.byteLength ? size + (size >> 2) : size);
    return this.#buffer;
  }
}

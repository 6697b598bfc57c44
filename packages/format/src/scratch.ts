/** Memory for one synchronous job at a time. It is kept between jobs, since fresh pages cost more than the work. */
export class Scratch {
  #integers = new Int32Array();

  /** They hold whatever the last job left. */
  integers(count: number): Int32Array {
    if (this.#integers.length < count) this.#integers = new Int32Array(count + (count >> 2));
    return this.#integers.subarray(0, count);
  }
}

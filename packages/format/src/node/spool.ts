import { type FileHandle, open, unlink } from 'node:fs/promises';
import { readAt } from './read-at.js';

const KEPT_IN_MEMORY = 24 * 2 ** 20;

/** Holds bytes for later: in memory at first, and then in a file that has no name, so that no crash leaves it behind. */
export class Spool {
  #inMemory = 0;
  #inFile = 0;
  #file?: FileHandle;

  constructor(private readonly path: string) {}

  /** Gives a function that fetches the bytes again. Wait for each call before making the next. */
  async keep(bytes: Uint8Array): Promise<() => Promise<Uint8Array>> {
    if (this.#inMemory + bytes.length <= KEPT_IN_MEMORY) {
      this.#inMemory += bytes.length;
      // A copy, since the bytes may be a view of a much larger buffer.
      const copy = new Uint8Array(bytes);
      return async () => copy;
    }
    if (!this.#file) {
      this.#file = await open(this.path, 'wx+');
      await unlink(this.path);
    }
    await this.#file.writeFile(bytes);
    const [{ fd }, position, size] = [this.#file, this.#inFile, bytes.length];
    this.#inFile += size;
    return () => readAt(fd, position, size);
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }
}

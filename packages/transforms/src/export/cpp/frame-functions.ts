import type { CallPlace } from '@pvrcbn/format';
import type { SourceFiles } from './source-files.js';

/** Opens the function that each call belongs in: the set-up's, a frame's, or that of the calls after the last frame. */
export class FrameFunctions {
  readonly frames: { readonly number: number; readonly name: string }[] = [];
  /** By frame number, since a loop plays a frame more than once. */
  readonly #passes = new Map<number, number>();
  #inFrame = false;
  #finishing = false;

  constructor(
    private readonly files: SourceFiles,
    private readonly frameCount: number,
  ) {
    files.begin('rebuildState');
  }

  /** A loop's later set-up calls go with the frame before them. */
  async enter({ setup, frame, endsFrame }: CallPlace): Promise<void> {
    if (setup || this.#finishing) return;
    if (!this.#inFrame) await (this.frames.length < this.frameCount ? this.#beginFrame(frame) : this.#beginFinish());
    this.#inFrame = !endsFrame;
  }

  async close(): Promise<void> {
    if (!this.#finishing) await this.#beginFinish();
    await this.files.end();
    await this.files.close();
  }

  async #beginFrame(number: number): Promise<void> {
    const pass = (this.#passes.get(number) ?? 0) + 1;
    const name = `frame${number}${pass === 1 ? '' : `Pass${pass}`}`;
    this.#passes.set(number, pass);
    this.frames.push({ number, name });
    await this.files.end();
    this.files.begin(name);
  }

  async #beginFinish(): Promise<void> {
    this.#finishing = true;
    await this.files.end();
    this.files.begin('finish');
  }
}

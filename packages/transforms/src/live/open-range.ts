import { rm } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { type Call, streamOfBatches, type TraceInfo } from '@pvrcbn/format';
import { inexactOf } from '@pvrcbn/format/internal/calls';
import { discardDraft, draftBeside, writeFailure } from '@pvrcbn/format/internal/files';
import { extractBundle, openTrace, writeTrace } from '@pvrcbn/format/node';
import type { Segment } from '@pvrcbn/framespec';
import type { LiveRecording } from '@pvrcbn/native-capture/node';
import { reportInexact } from '../core/transform.js';
import { segmentPath } from '../files/trim-file.js';
import type { Cut } from '../slice/cut.js';
import { type TrimReport, trimmedCalls } from '../slice/trimmed-calls.js';

/** A range that has begun. Its set-up depends on what its calls turn out to use, so they wait on disk until its end. */
export class OpenRange {
  readonly #batches = new PassThrough({ objectMode: true, highWaterMark: 1 });
  readonly #spool: string;
  readonly #spooled: Promise<TraceInfo>;

  /** @param last Infinity until it is known. */
  constructor(
    private readonly recording: LiveRecording,
    readonly cut: Cut,
    readonly first: number,
    public last: number,
    readonly triggered: boolean,
  ) {
    this.#spool = draftBeside(recording.path);
    const calls = streamOfBatches<Call>(() => this.#batches);
    this.#spooled = writeTrace(this.#spool, calls, { store: true });
    this.#spooled.catch((error) => this.#batches.on('error', () => {}).destroy(error));
  }

  add(calls: readonly Call[]): Promise<void> {
    // A failure is reported by `write`.
    return new Promise((done) => {
      this.#batches.once('close', done);
      this.#batches.write(calls, () => {
        this.#batches.off('close', done);
        done();
      });
    });
  }

  /** Writes the file, once the cut is closed. Returns false if the program never reached the range. */
  async write(alone: boolean): Promise<boolean> {
    const { recording, first } = this;
    this.#batches.end();
    try {
      const { frames, calls } = await this.#spooled.catch((error: Error) => {
        // The user knows nothing of the spool's name.
        throw writeFailure(error.cause ?? error, recording.path);
      });
      // What follows the last frame is no frame. But a program that crashed there may be just what is wanted.
      if (!calls || (!frames.count && first > 0 && recording.properties.complete)) return false;
      const reached = { first, last: Math.min(frames.last ?? first, this.last) };
      await this.#writeTo(alone ? recording.path : segmentPath(recording.path, reached), reached);
      return true;
    } finally {
      discardDraft(this.#spool);
    }
  }

  async #writeTo(path: string, reached: Segment): Promise<void> {
    const { settings, properties, report: tell } = this.recording;
    const report: TrimReport = { transform: 'trim', warnings: [] };
    const spool = await openTrace(this.#spool);
    try {
      reportInexact(report, inexactOf(properties));
      const range = spool.calls({ last: this.last });
      const calls = trimmedCalls(this.cut, range, { baked: true, report, batchSize: settings.ranges.batchSize });
      const info = await writeTrace(path, calls, {
        properties: {
          ...properties,
          ...(report.inexact && { inexact: report.inexact }),
          history: [{ transform: 'liveRange', frames: `${reached.first}-${reached.last}` }],
        },
        complete: spool.frames.includes(this.last) || properties.complete === true,
        store: !settings.compressBundle,
      });
      for (const warning of report.warnings) tell({ type: 'warning', message: `${path}: ${warning}` });
      tell({ type: 'written', path: settings.bundleParts ? path : await this.#unbundle(path), info });
    } finally {
      await spool.close();
    }
  }

  /** Returns where the trace now is. */
  async #unbundle(path: string): Promise<string> {
    try {
      await extractBundle(path, `${path}.parts`);
      await rm(path);
      return `${path}.parts`;
    } catch (error) {
      this.recording.report({ type: 'warning', message: `${path} stays a bundle: ${(error as Error).message}` });
      return path;
    }
  }
}

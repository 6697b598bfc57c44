import { once } from 'node:events';
import { mkdir, mkdtemp, readFile, realpath } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { discardDraft, makeTemporaryFolder, writeFailure } from '@pvrcbn/format/internal/files';
import { Channel } from './channel.js';
import type { RangeCutter } from './live-recording.js';
import type { Hello } from './messages.js';
import type { Report } from './recording-event.js';
import { isRecordingInto, type RunningRecorder } from './running-recorder.js';
import { TraceNames } from './trace-names.js';

/** A socket's path has 107 bytes at most. */
const LONGEST_BASE = 64;
const MOST_CAUSES = 5;

/** The connection's end is not enough: the program may have closed a descriptor that it did not know. */
async function stopsRecording(channel: Channel, pid: number, folder: string): Promise<void> {
  while (await channel.receive());
  while (isRecordingInto(pid, folder)) await setTimeout(20);
}

/** Where the recorders of one `record` report, so that it knows their traces from those of any other run. */
export class LocalSession {
  readonly recorders: RunningRecorder[] = [];
  /** Why processes that did use an API were not recorded. It is known once the session has closed. */
  unrecorded: readonly string[] = [];
  readonly #server = createServer({ allowHalfOpen: true }, (socket) => this.#work.push(this.#serve(socket)));
  readonly #work: Promise<void>[] = [];
  readonly #names: TraceNames;
  #folder = '';

  constructor(
    private readonly cutRanges: RangeCutter | undefined,
    private readonly report: Report,
  ) {
    this.#names = new TraceNames(report);
  }

  /** Returns the value of `CARBON_SESSION`. */
  async open(): Promise<string> {
    const base = resolve(tmpdir());
    this.#folder = await makeTemporaryFolder(Buffer.byteLength(base) > LONGEST_BASE ? '/tmp' : base);
    const path = join(this.#folder, 'socket');
    await once(this.#server.listen(path), 'listening');
    return path;
  }

  /** Waits for every recorded process, those that outlive their launcher included, and for their traces. */
  async close(): Promise<void> {
    for (const work of this.#work) await work;
    this.#server.close();
    this.#names.releaseAll();
    // native/recorder/unrecorded.cpp writes this file.
    const notes = await readFile(join(this.#folder, 'socket.unrecorded'), 'utf8').catch(() => '');
    this.unrecorded = [...new Set(notes.split('\n').filter(Boolean))].slice(0, MOST_CAUSES);
    discardDraft(this.#folder);
  }

  async #serve(socket: Socket): Promise<void> {
    const channel = new Channel(socket);
    try {
      // Only this user's own processes can reach the socket.
      const hello = (await channel.receiveHello()) as Hello;
      const path = await this.#names.claim(resolve(hello.path ?? 'trace.pvrcbn'));
      this.report({ type: 'started', program: hello.program, path });
      await (hello.ranged && this.cutRanges ? this.#cut(channel, hello, path) : this.#keep(channel, hello, path));
    } catch (error) {
      this.report({ type: 'failure', message: (error as Error).message });
    } finally {
      channel.close();
    }
  }

  async #keep(channel: Channel, { pid, ranged, settings }: Hello, path: string): Promise<void> {
    await mkdir(`${path}.parts`).catch((error) => Promise.reject(writeFailure(error, path)));
    const folder = await realpath(`${path}.parts`);
    this.recorders.push({ pid, folder, trigger: settings.trigger?.signal });
    await channel.send('folder', folder);
    if (ranged)
      this.report({
        type: 'warning',
        message: `every frame is kept; \`carbon bundle\` cuts the ranges out of ${folder}`,
      });
    // Loaded only now, so that the program need not wait for it.
    const { finishFolder } = await import('./finish-folder.js');
    const bundleParts = settings.bundleParts && !ranged;
    await finishFolder(path, { ...settings, bundleParts }, stopsRecording(channel, pid, folder), this.report);
  }

  async #cut(channel: Channel, { pid, settings }: Hello, path: string): Promise<void> {
    const spool = await realpath(await mkdtemp(join(this.#folder, 'spool-')));
    this.recorders.push({ pid, folder: spool, trigger: settings.trigger?.signal });
    await channel.send('stream', spool);
    const [{ Incoming, NO_LIMITS }, { LiveRecording }] = [
      await import('./incoming.js'),
      await import('./live-recording.js'),
    ];
    await this.cutRanges?.(new LiveRecording(path, settings, this.report, new Incoming(channel, NO_LIMITS), spool));
  }
}

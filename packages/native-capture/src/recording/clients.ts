import { createHash, timingSafeEqual } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import { writeFailure, writeSlices } from '@pvrcbn/format/internal/files';
import { Channel, ProtocolError } from './channel.js';
import { finishFolder } from './finish-folder.js';
import { Incoming, type Limits, markOf } from './incoming.js';
import { LiveRecording } from './live-recording.js';
import { checkHello, type Hello } from './messages.js';
import type { Report } from './recording-event.js';
import type { ServeOptions } from './serve.js';
import { TraceNames } from './trace-names.js';

const HELLO_MILLISECONDS = 10_000;
/** The largest call, and some more. */
const MOST_HELD_BYTES = 3 * 2 ** 30;

const digest = (token = ''): Buffer => createHash('sha256').update(token).digest();

async function receiveWhole(incoming: Incoming, folder: string): Promise<void> {
  for (let message = await incoming.next(); message; message = await incoming.next()) {
    markOf(message);
    writeSlices(folder, incoming.parts.take());
  }
}

/** Admits a server's connections, and records each. One is closed only once its files are written. */
export class Clients {
  readonly #names: TraceNames;
  readonly #limits: Limits;
  #recording = 0;

  constructor(
    private readonly options: ServeOptions & { readonly maxClients: number; readonly maxBytes: number },
    private readonly report: Report,
  ) {
    const bytes = options.maxBytes;
    this.#limits = { bytes, heldBytes: Math.min(bytes, MOST_HELD_BYTES) };
    this.#names = new TraceNames(report);
  }

  async serve(socket: Socket): Promise<void> {
    const peer = socket.remoteAddress;
    const channel = new Channel(socket);
    const timer = setTimeout(() => channel.close(), HELLO_MILLISECONDS);
    try {
      const hello = checkHello(await channel.receiveHello().finally(() => clearTimeout(timer)));
      this.#admit(hello);
      this.#recording++;
      await this.#record(channel, hello).finally(() => this.#recording--);
    } catch (error) {
      const { message, name } = error as Error;
      // Other errors may name paths of this machine, which are not the client's business.
      await channel.send('refuse', name === 'ProtocolError' ? message : 'the server cannot take it');
      this.report({ type: 'warning', message: `refused a connection from ${peer}: ${message}` });
    } finally {
      channel.close();
    }
  }

  #admit(hello: Hello): void {
    const { token, maxClients, cutRanges } = this.options;
    if (token && !timingSafeEqual(digest(token), digest(hello.token))) throw new ProtocolError('its token is wrong');
    if (this.#recording >= maxClients) throw new ProtocolError(`the server has its limit of ${maxClients} recordings`);
    if (hello.ranged && !cutRanges) throw new ProtocolError('this server does not cut ranges');
  }

  async #record(channel: Channel, hello: Hello): Promise<void> {
    const path = await this.#names.claim(resolve(this.options.output));
    await this.#recordTo(path, channel, hello).finally(() => this.#names.release(path));
  }

  async #recordTo(path: string, channel: Channel, { program, ranged, settings }: Hello): Promise<void> {
    const { report } = this;
    if (!ranged) await mkdir(`${path}.parts`).catch((error) => Promise.reject(writeFailure(error, path)));
    report({ type: 'started', program, path });
    await channel.send('stream');
    const incoming = new Incoming(channel, this.#limits);
    const work = ranged
      ? this.options.cutRanges?.(new LiveRecording(path, settings, report, incoming))
      : receiveWhole(incoming, `${path}.parts`);
    const ended = Promise.resolve(work).catch((error: Error) => {
      channel.close();
      report({ type: 'failure', message: `the recording of ${path} ends early: ${error.message}` });
    });
    await (ranged ? ended : finishFolder(path, settings, ended, report));
  }
}

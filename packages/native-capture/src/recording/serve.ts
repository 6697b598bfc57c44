import { createHash, timingSafeEqual } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { type AddressInfo, BlockList, createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { UsageError } from '@pvrcbn/format';
import { writeSlices } from '@pvrcbn/format/node';
import type { Observable } from 'rxjs';
import { Channel, ProtocolError } from './channel.js';
import { finishFolder } from './finish-folder.js';
import { Incoming, type Limits, markOf } from './incoming.js';
import { LiveRecording, type RangeCutter } from './live-recording.js';
import type { Hello } from './messages.js';
import { checkOutput } from './output-path.js';
import type { RecordingEvent, Report } from './recording-event.js';
import { TraceNames } from './trace-names.js';

const HELLO_MILLISECONDS = 10_000;
/** Connections that have not yet said hello, beyond those that are recording. */
const SPARE_CONNECTIONS = 64;
/** The largest call, and some more. */
const MOST_HELD_BYTES = 3 * 2 ** 30;

export interface ServeOptions {
  /** The first recording's file. Later ones get `NAME-1.pvrcbn` and on. */
  readonly output: string;
  /** By default 34201. With 0 the system picks a free one. */
  readonly port?: number;
  /** The address to listen on, by default 127.0.0.1. Any but a loopback address needs a `token`. */
  readonly host?: string;
  /** What recorders must give as `network.token`. */
  readonly token?: string;
  /** Recordings at one time, by default 16. */
  readonly maxClients?: number;
  /** The size of one recording or range before compression, by default 64 GiB. */
  readonly maxBytes?: number;
  /** Without it, recorders that want ranges are refused. */
  readonly cutRanges?: RangeCutter;
}

export interface RecordingServer {
  readonly host: string;
  readonly port: number;
  /** What happens to each recording from now on. It completes when the server has closed. */
  readonly events: Observable<RecordingEvent>;
  /** Cuts all connections, and settles once what had arrived is written. */
  close(): Promise<void>;
}

async function addressToListenOn(host: string, token: string | undefined): Promise<string> {
  const { address, family } = await lookup(host).catch(() =>
    Promise.reject(new UsageError(`there is no host ${host}`)),
  );
  if (!address) throw new UsageError('name an address to listen on');
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  if (token || loopback.check(address, family === 6 ? 'ipv6' : 'ipv4')) return address;
  throw new UsageError(`listening on ${host} lets other machines write to this disk, so it needs a token`);
}

const digest = (token = ''): Buffer => createHash('sha256').update(token).digest();

async function receiveWhole(incoming: Incoming, folder: string): Promise<void> {
  for (let message = await incoming.next(); message; message = await incoming.next()) {
    markOf(message);
    writeSlices(folder, incoming.parts.take());
  }
}

class Clients {
  readonly #names: TraceNames;
  readonly #limits: Limits;
  #recording = 0;

  constructor(
    private readonly options: ServeOptions,
    private readonly report: Report,
  ) {
    const bytes = options.maxBytes ?? 2 ** 36;
    this.#limits = { bytes, heldBytes: Math.min(bytes, MOST_HELD_BYTES) };
    this.#names = new TraceNames(report);
  }

  async serve(socket: Socket): Promise<void> {
    const peer = socket.remoteAddress;
    const channel = new Channel(socket);
    const timer = setTimeout(() => channel.close(), HELLO_MILLISECONDS);
    try {
      const { checkHello } = await import('./messages.js');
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
    const { token, maxClients = 16, cutRanges } = this.options;
    if (token && !timingSafeEqual(digest(token), digest(hello.token))) throw new ProtocolError('its token is wrong');
    if (this.#recording >= maxClients) throw new ProtocolError(`the server has its limit of ${maxClients} recordings`);
    if (hello.ranged && !cutRanges) throw new ProtocolError('this server does not cut ranges');
  }

  async #record(channel: Channel, { program, ranged, settings }: Hello): Promise<void> {
    const { report } = this;
    const path = await this.#names.claim(resolve(this.options.output));
    if (!ranged) await mkdir(`${path}.parts`);
    report({ type: 'started', program, path });
    await channel.send('stream');
    const incoming = new Incoming(channel, this.#limits);
    const work = ranged
      ? this.options.cutRanges?.(new LiveRecording(path, settings, report, incoming))
      : receiveWhole(incoming, `${path}.parts`);
    const ended = Promise.resolve(work)
      .catch((error: Error) =>
        report({ type: 'failure', message: `the recording of ${path} ends early: ${error.message}` }),
      )
      .finally(() => channel.close());
    await (ranged ? ended : finishFolder(path, settings, ended, report));
  }
}

/**
 * Takes recordings over TCP until it is closed.
 *
 * @example
 * const server = await serve({ output: 'remote.pvrcbn' });
 * server.events.subscribe((event) => event.type === 'written' && console.log(event.path));
 */
export async function serve(options: ServeOptions): Promise<RecordingServer> {
  const { port = 34201, host = '127.0.0.1', maxClients = 16, maxBytes = 1 } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65535) throw new UsageError('the port must be from 0 to 65535');
  if (!(maxClients >= 1 && maxBytes >= 1))
    throw new UsageError('the limits on clients and size must be numbers from 1 up');
  const address = await addressToListenOn(host, options.token);
  await checkOutput(options.output);
  // Loaded here, so that the commands which share this package do not wait for it.
  const events = new (await import('rxjs')).Subject<RecordingEvent>();
  const clients = new Clients(options, (event) => events.next(event));
  const connections = new Map<Socket, Promise<unknown>>();
  const server = createServer(
    { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 },
    (socket) => {
      connections.set(
        socket,
        clients.serve(socket).finally(() => connections.delete(socket)),
      );
    },
  );
  server.maxConnections = maxClients + SPARE_CONNECTIONS;
  await once(server.listen(port, address), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      `cannot listen on ${host}:${port}: ${error.code === 'EADDRINUSE' ? 'the port is in use' : error.message}`,
    );
  });
  server.on('error', ({ message }) => events.next({ type: 'warning', message }));
  return {
    host: address,
    port: (server.address() as AddressInfo).port,
    events: events.asObservable(),
    async close() {
      server.close();
      for (const socket of connections.keys()) socket.destroy();
      await Promise.all(connections.values());
      events.complete();
    },
  };
}

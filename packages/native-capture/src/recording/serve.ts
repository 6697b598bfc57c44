import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type AddressInfo, BlockList, createServer, type Socket } from 'node:net';
import { UsageError } from '@pvrcbn/format';
import type { Observable } from 'rxjs';
import type { RangeCutter } from './live-recording.js';
import { checkOutput } from './output-path.js';
import type { RecordingEvent } from './recording-event.js';

/** Connections that have not yet said hello, beyond those that are recording. */
const SPARE_CONNECTIONS = 64;
/** Time to read what a client that has just died had sent. */
const CLOSING_MILLISECONDS = 500;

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

/**
 * Takes recordings over TCP until it is closed.
 *
 * @example
 * const server = await serve({ output: 'remote.pvrcbn' });
 * server.events.subscribe((event) => event.type === 'written' && console.log(event.path));
 */
export async function serve(options: ServeOptions): Promise<RecordingServer> {
  const { port = 34201, host = '127.0.0.1', maxClients = 16, maxBytes = 2 ** 36 } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65535) throw new UsageError('the port must be from 0 to 65535');
  if (!(maxClients >= 1 && maxBytes >= 1))
    throw new UsageError('the limits on clients and size must be numbers from 1 up');
  const address = await addressToListenOn(host, options.token);
  await checkOutput(options.output);
  // Loaded here, so that the commands which share this package do not wait for them.
  const { Clients } = await import('./clients.js');
  const events = new (await import('rxjs')).Subject<RecordingEvent>();
  const clients = new Clients({ ...options, maxClients, maxBytes }, (event) => events.next(event));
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
      const cutAll = (): void => {
        for (const socket of connections.keys()) socket.destroy();
      };
      const timer = setTimeout(cutAll, CLOSING_MILLISECONDS);
      await Promise.all(connections.values());
      clearTimeout(timer);
      events.complete();
    },
  };
}

import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { UsageError } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { bytes, type Reply, text } from './reply.js';
import { Query, type Route, routesFor } from './routes.js';

export interface ServeTraceOptions {
  /** The folder that holds the built page. */
  readonly page: string;
  /** By default, any free port. */
  readonly port?: number;
  /** False never hands the trace's calls to a driver. Pictures then come only from frame grabs. */
  readonly replay?: boolean;
}

export interface ServedTrace {
  readonly url: string;
  close(): Promise<void>;
}

const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

/**
 * Another site can make a browser send requests here: under its own name, by pointing that at 127.0.0.1, or under
 * ours. The port is not checked, so that `ssh -L` may map it.
 */
function isFromThePage({ headers, url }: IncomingMessage): boolean {
  const { host = '', origin = `http://${host}`, 'sec-fetch-site': site = 'none' } = headers;
  const followsALink = url === '/' && headers['sec-fetch-mode'] === 'navigate';
  const sameSite = site === 'none' || site === 'same-origin' || followsALink;
  return /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(host) && origin === `http://${host}` && sameSite;
}

/** A browser asks for the icon again whenever the address changes, which it does with each chosen call. */
const cached =
  (reply: Reply): Reply =>
  (response) =>
    reply(response.setHeader('cache-control', 'max-age=86400'));

async function pageRoutes(folder: string): Promise<[string, Route][]> {
  const names = await readdir(folder).catch(() =>
    Promise.reject(new Error(`the page is missing from ${folder}: run \`npm run setup\``)),
  );
  const files = names.filter((name) => TYPES[extname(name)]);
  return Promise.all(
    files.map(async (name): Promise<[string, Route]> => {
      const reply = bytes(TYPES[extname(name)] ?? '', await readFile(join(folder, name)));
      return [name === 'index.html' ? '/' : `/${name}`, () => (name === 'icon.svg' ? cached(reply) : reply)];
    }),
  );
}

async function answer(
  routes: ReadonlyMap<string, Route>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
  const waiting = new AbortController();
  response.once('close', () => waiting.abort());
  const reply = (): Reply | Promise<Reply> => {
    if (!isFromThePage(request)) return text('Only the page on this machine may ask.', 403);
    if (request.method !== 'GET') return text('Only GET is served.', 405);
    const [path, ...query] = (request.url ?? '').split('?');
    return (
      routes.get(path)?.(new Query(new URLSearchParams(query.join('?')), waiting.signal)) ??
      text('There is no such path.', 404)
    );
  };
  try {
    await (await reply())(response);
  } catch (error) {
    const { name, message } = error as Error;
    if (response.headersSent) response.destroy();
    else text(message, name === 'UsageError' || name === 'FrameSpecError' ? 400 : 500)(response);
  }
}

/** Serves the page of `carbon view` for one trace, on 127.0.0.1 only. */
export async function serveTrace(
  path: string,
  { page, port = 0, replay = true }: ServeTraceOptions,
): Promise<ServedTrace> {
  const trace = await openTrace(path);
  const closing = new AbortController();
  try {
    const questions = Object.entries(await routesFor(trace, path, replay, closing.signal));
    const routes = new Map([
      ...(await pageRoutes(page)),
      ...questions.map(([name, route]) => [`/api/${name}`, route] as const),
    ]);
    const server = createServer((request, response) => answer(routes, request, response)).listen(port, '127.0.0.1');
    await once(server, 'listening').catch((error: NodeJS.ErrnoException) => {
      throw new UsageError(
        `cannot listen on port ${port}: ${error.code === 'EADDRINUSE' ? 'it is in use' : error.message}`,
      );
    });
    return {
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
      async close() {
        closing.abort();
        server.close().closeAllConnections();
        await trace.close();
      },
    };
  } catch (error) {
    await trace.close();
    throw error;
  }
}

import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';

/** Sends the answer to a request. */
export type Reply = (response: ServerResponse) => void | Promise<void>;

export const bytes =
  (type: string, body: string | Uint8Array, status = 200): Reply =>
  (response) =>
    void response.writeHead(status, { 'content-type': type }).end(body);

export const json = (value: unknown): Reply => bytes('application/json', JSON.stringify(value));
export const text = (body: string, status?: number): Reply => bytes('text/plain; charset=utf-8', body, status);
export const nothing = (status = 204): Reply => text('', status);

/** JSON Lines. An error after the first line becomes the last, as `{"error": …}`. */
export const lines =
  (batches: AsyncIterable<readonly unknown[]>): Reply =>
  async (response) => {
    async function* chunks(): AsyncGenerator<string> {
      try {
        for await (const batch of batches) {
          if (batch.length) yield batch.map((value) => `${JSON.stringify(value)}\n`).join('');
          // Other requests are served meanwhile.
          await setImmediate();
          if (response.destroyed) return;
        }
      } catch (error) {
        yield `${JSON.stringify({ error: (error as Error).message })}\n`;
      }
    }
    response.writeHead(200, { 'content-type': 'application/jsonl' }).flushHeaders();
    await pipeline(Readable.from(chunks()), response);
  };

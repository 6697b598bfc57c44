import { join } from 'node:path';
import { type RangeCutter, type RecordingEvent, type ServeOptions, serve } from '@pvrcbn/native-capture/node';
import { onTestFinished, vi } from 'vitest';
import { scratch } from '../support/index.js';

/** A server on a free loopback port, for one test. `client` has the options that lead a recorder to it. */
export async function startServer(options: Partial<ServeOptions> = {}) {
  const folder = scratch();
  const server = await serve({ output: join(folder, 'a.pvrcbn'), port: 0, ...options });
  onTestFinished(() => server.close());
  const events: RecordingEvent[] = [];
  server.events.subscribe((event) => events.push(event));
  const untilSeen =
    <Type extends RecordingEvent['type']>(type: Type) =>
    async (count: number) => {
      const found = () =>
        events.filter((event): event is Extract<RecordingEvent, { type: Type }> => event.type === type);
      await vi.waitUntil(() => found().length >= count, { timeout: 60_000, interval: 10 });
      return found();
    };
  const client = { network_enable: true, network_host: '127.0.0.1', network_port: server.port };
  return {
    server,
    folder,
    events,
    client,
    written: untilSeen('written'),
    warned: untilSeen('warning'),
    failed: untilSeen('failure'),
  };
}

/** A cutter that only notes the calls that it is given, and the frames at which the program paused. */
export function followLive() {
  let cutRanges: RangeCutter;
  const seen = new Promise<{ calls; starts }>((resolve, reject) => {
    const follow = async (recording) => {
      const [calls, starts] = [[], []];
      for await (const event of recording.events()) {
        if (event.type === 'start') starts.push(calls.filter(({ endsFrame }) => endsFrame).length);
        for (const { name, number, endsFrame, args } of event.calls ?? []) {
          calls.push({ name, number, endsFrame, args: { ...args, bytes: await args.bytes?.read() } });
        }
      }
      return { calls, starts };
    };
    cutRanges = (recording) => follow(recording).then(resolve, reject);
  });
  return { cutRanges, seen };
}

import { UsageError } from '@pvrcbn/format';
import { serve } from '@pvrcbn/native-capture/node';
import type { Command } from 'commander';
import { cutRangesOnDemand } from '../cut-ranges-on-demand.js';
import { outputPath } from '../output-flags.js';
import { reportRecording } from '../report-recording.js';

interface Flags {
  output: string;
  port: number;
  host: string;
  token?: string;
  maxClients: number;
  maxSize: number;
}

function bytesIn(text: string): number {
  const [, count, unit] = /^(\d+) ?([KMGT]?)(?:i?B)?$/i.exec(text) ?? [];
  if (!count) throw new UsageError(`the size ${JSON.stringify(text)} is not like 500M or 64G`);
  return Number(count) * 1024 ** ['', 'K', 'M', 'G', 'T'].indexOf(unit.toUpperCase());
}

export function define(command: Command): void {
  command
    .description('Take recordings over TCP until Ctrl-C. Recorders choose their frames and triggers, but never a path.')
    .option('-o, --output <file>', 'the first trace; later ones get NAME-1.pvrcbn and on', outputPath, 'trace.pvrcbn')
    .option('--port <number>', 'the port to listen on, or 0 for any free one', Number, 34201)
    .option('--host <address>', 'the address to listen on; any but loopback needs a token', '127.0.0.1')
    .option('--token <text>', 'what recorders must present (default: $PVRCARBON_network_token)')
    .option('--max-clients <number>', 'recordings at one time', Number, 16)
    .option('--max-size <size>', 'of one recording or range, before compression (default: 64G)', bytesIn)
    .addHelpText(
      'after',
      '\nExample:\n  carbon serve -o cube.pvrcbn &\n  carbon record --server localhost:34201 -- vkcube --c 60',
    )
    .action(async ({ maxSize, token = process.env.PVRCARBON_network_token, ...flags }: Flags) => {
      const server = await serve({ ...flags, token, maxBytes: maxSize, cutRanges: cutRangesOnDemand });
      server.events.subscribe((event) => reportRecording(event, { starts: true }));
      const stopped = new Promise((stop) => {
        for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stop);
      });
      process.stderr.write(
        `carbon: listening on ${server.host.includes(':') ? `[${server.host}]` : server.host}:${server.port}\n`,
      );
      await stopped;
      await server.close();
    });
}

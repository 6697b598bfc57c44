import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { serveTrace } from '@pvrcbn/transforms/node';
import { type Command, InvalidArgumentError } from 'commander';
import { print } from '../print.js';

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 65535.');
}

export function define(command: Command): void {
  command
    .description('Serve a page for browsing a trace, on 127.0.0.1 only, and print its address. Ctrl-C ends it.')
    .argument('<file>', 'a bundle or a parts folder')
    .option('--port <n>', 'the port to listen on (default: any free one)', portNumber)
    .option('--open', 'open the page in the default browser')
    .option('--no-replay', "never run the trace's calls; pictures then come only from frame grabs")
    .addHelpText('after', '\nExample:\n  carbon view cube.pvrcbn --open')
    .action(async (file: string, { open, ...options }: { open?: boolean; port?: number; replay: boolean }) => {
      const page = join(dirname(createRequire(import.meta.url).resolve('@pvrcbn/cli/package.json')), 'dist', 'viewer');
      const { url, close } = await serveTrace(file, { ...options, page });
      const stopped = Promise.race(['SIGINT', 'SIGTERM', 'SIGHUP'].map((name) => once(process, name)));
      await print(`${url}\n`);
      if (open) {
        spawn(process.platform === 'darwin' ? 'open' : 'xdg-open', [url], { stdio: 'ignore', detached: true })
          .on('error', () => console.error('carbon: no browser could be started: open the address yourself'))
          .unref();
      }
      await stopped;
      await close();
    });
}

import { UsageError } from '@pvrcbn/format';
import { joinFrameSpecs } from '@pvrcbn/framespec/internal/lists';
import type { RecorderOptions } from '@pvrcbn/native-capture/node';
import { type Command, Option } from 'commander';
import { frameSpecs } from './frames-flag.js';
import { outputPath } from './output-flags.js';
import { warn } from './tell.js';

export interface RecorderFlags {
  output?: string;
  api?: RecorderOptions['api'];
  frames?: string[];
  trigger?: string[];
  grab?: string;
  config?: string;
  server?: string;
}

const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

function oneConfiguration(text: string, earlier?: string): string {
  if (earlier !== undefined && earlier !== text) warn('only one configuration is read: that of the last --config');
  return text;
}

/** The flags that `record` and `env` share. */
export function addRecorderFlags(command: Command): Command {
  return command
    .option('-o, --output <file>', 'the trace to write (default: PROGRAM.pvrcbn)', outputPath)
    .addOption(
      new Option('--api <api>', 'record only this API, even inside a driver').choices(['vulkan', 'gles', 'opencl']),
    )
    .option('--frames <spec>', 'record only these frames, one file a segment', repeated)
    .option(
      '--trigger <trigger>',
      'start a range on signal-USR1[-COUNT], hotkey-F12[-COUNT] or file-PATH; may be repeated',
      repeated,
    )
    .option('--grab <spec>', 'store pictures of these frames', frameSpecs)
    .option('--config <json>', 'a configuration file, or its text (default: pvrcarbon.json)', oneConfiguration)
    .option('--server <host:port>', 'send the recording to `carbon serve`');
}

function triggerOptions(text: string): RecorderOptions['trigger'] {
  if (text.startsWith('file-')) return { file: text.slice('file-'.length) };
  const [, kind, name, count] = /^(signal|hotkey)-(\w+)(?:-(\d+))?$/i.exec(text) ?? [];
  if (!kind)
    throw new UsageError(`the trigger ${JSON.stringify(text)} is none of signal-USR1, hotkey-F12 and file-PATH`);
  return { [kind.toLowerCase()]: name.toUpperCase(), ...(count && { frames: Number(count) }) };
}

function networkOptions(server: string): RecorderOptions['network'] {
  const [, bracketed, host, port] = /^(?:\[(.+)\]|([^:]*))(?::(\d+))?$/.exec(server) ?? [];
  if (!(bracketed || host || port)) throw new UsageError(`the server ${JSON.stringify(server)} is not HOST:PORT`);
  return { enable: true, host: bracketed || host || undefined, port: port ? Number(port) : undefined };
}

/** The recorder has one signal, one key, one file, and one length for the ranges of the first two. */
function joinTriggers(texts: readonly string[]): RecorderOptions['trigger'] {
  const joined: Record<string, unknown> = {};
  for (const [key, value] of texts.flatMap((text) => Object.entries(triggerOptions(text) ?? {}))) {
    if ((joined[key] ?? value) !== value) {
      const what = key === 'frames' ? 'a signal and a key share one count' : `there can be only one ${key} trigger`;
      throw new UsageError(`${what}, but ${joined[key]} and ${value} are given`);
    }
    joined[key] = value;
  }
  return joined;
}

export function optionsFromFlags({ api, frames = [], trigger = [], grab, server }: RecorderFlags): RecorderOptions {
  // vktrace gives ranges and keys through one flag, so each of ours takes both.
  const isTrigger = (text: string): boolean => /^(signal|hotkey|file)-/i.test(text);
  const isRange = (text: string): boolean => /^frames-/i.test(text);
  const ranges = [...frames.filter((text) => !isTrigger(text)), ...trigger.filter(isRange)];
  return {
    api,
    frames: ranges.length ? ranges.reduce(joinFrameSpecs) : undefined,
    trigger: joinTriggers([...frames.filter(isTrigger), ...trigger.filter((text) => !isRange(text))]),
    frameGrab: grab === undefined ? undefined : { enable: true, frames: grab },
    network: server === undefined ? undefined : networkOptions(server),
  };
}

import { UsageError } from '@pvrcbn/format';
import type { RecorderOptions } from '@pvrcbn/native-capture/node';
import { type Command, Option } from 'commander';

export interface RecorderFlags {
  output?: string;
  api?: RecorderOptions['api'];
  frames?: string;
  trigger?: string[];
  grab?: string;
  config?: string;
  server?: string;
}

/** The flags that `record` and `env` share. */
export function addRecorderFlags(command: Command): Command {
  return command
    .option('-o, --output <file>', 'the trace to write (default: PROGRAM.pvrcbn)')
    .addOption(
      new Option('--api <api>', 'record only this API, even inside a driver').choices(['vulkan', 'gles', 'opencl']),
    )
    .option('--frames <spec>', 'record only these frames, one file a segment')
    .option(
      '--trigger <trigger>',
      'start a range on signal-USR1[-COUNT], hotkey-F12[-COUNT] or file-PATH; may be repeated',
      (trigger: string, others: string[] = []) => [...others, trigger],
    )
    .option('--grab <spec>', 'store pictures of these frames')
    .option('--config <json>', 'a configuration file, or its text (default: pvrcarbon.json)')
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

export function optionsFromFlags({ api, frames, trigger = [], grab, server }: RecorderFlags): RecorderOptions {
  // vktrace gives ranges and keys through one flag, so each of ours takes both.
  const all = [...(frames === undefined ? [] : [frames]), ...trigger];
  const isRange = (text: string): boolean =>
    text === frames ? !/^(signal|hotkey|file)-/i.test(text) : /^frames-/i.test(text);
  return {
    api,
    frames: all.find(isRange),
    trigger: Object.assign({}, ...all.filter((text) => !isRange(text)).map(triggerOptions)),
    frameGrab: grab === undefined ? undefined : { enable: true, frames: grab },
    network: server === undefined ? undefined : networkOptions(server),
  };
}

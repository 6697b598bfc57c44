import type { RecorderOptions } from '../options/recorder-options.js';

/** Says why no recorder reported to `record`, unless that was to be expected. `known` is what recorders have said. */
export function whyNothingWasRecorded(
  program: string,
  settings: RecorderOptions,
  known: readonly string[],
): string | undefined {
  const { enable, network, processName, api } = settings;
  if (network?.enable) return undefined;
  if (enable === false) return 'no trace was written, since the option enable is off';
  if (known.length) return `no trace was written: ${known.join('; ')}`;
  const who = processName ? `no process named ${processName}` : `neither ${program} nor a process that it started`;
  const causes = [
    ...(api ? [`it uses an API other than ${api}`] : []),
    'it ended before it drew, perhaps for want of a display or a driver (see `carbon doctor`)',
    'it uses desktop OpenGL',
    'it is 32-bit, static, setuid or sandboxed',
    'a launcher cleared its environment or handed over to a running instance',
  ];
  return `no trace was written: ${who} made an API call that Carbon saw. Perhaps ${causes.join('; or ')}`;
}

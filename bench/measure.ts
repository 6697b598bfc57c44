import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratch } from '../tests/support/index.js';

/** What a whole command took, with its children. */
export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** The peak resident memory of its largest process. */
  readonly megabytes: number;
}

const LONGEST_SECONDS = 1800;
/** Bash's clock is finer than that of GNU time, which is here for the memory. The command's output is dropped. */
const TIMER = `TIMEFORMAT='%R %U %S'; exec 3>&2; { time /usr/bin/time -f %M -o "$0.memory" "$@" >/dev/null 2>&3; } 2>"$0"`;

/** Extra certificates add much to each start of Node, which would flatter the ratios of start times. */
export const ENV = { LC_ALL: 'C', NODE_EXTRA_CA_CERTS: undefined };

export const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

async function measureOnce(command: string[], report: string): Promise<Cost> {
  await run(['bash', '-c', TIMER, report, ...command], {
    window: true,
    seconds: LONGEST_SECONDS,
    env: ENV,
  });
  const [seconds, user, system] = readFileSync(report, 'utf8').split(' ').map(Number);
  const kibibytes = Number(readFileSync(`${report}.memory`, 'utf8'));
  return { seconds, cpuSeconds: user + system, megabytes: (kibibytes * 1024) / 1e6 };
}

/** The median cost of each command. They take turns, so a busy spell on the machine falls on all alike. */
export async function measure(commands: string[][], runs: number): Promise<Cost[]> {
  const report = join(scratch(), 'cost');
  const samples = commands.map((): Cost[] => []);
  for (let turn = 0; turn < runs; turn++) {
    for (const [index, command] of commands.entries()) samples[index].push(await measureOnce(command, report));
  }
  return samples.map((costs) => ({
    seconds: median(costs.map((cost) => cost.seconds)),
    cpuSeconds: median(costs.map((cost) => cost.cpuSeconds)),
    megabytes: median(costs.map((cost) => cost.megabytes)),
  }));
}

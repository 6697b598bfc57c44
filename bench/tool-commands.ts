import { CARBON } from '../tests/support/index.js';
import type { Workload } from './workloads.js';

export const VERSION = [CARBON, '--version'];

/** What the benchmark does with a trace. */
export const TOOLS = {
  replay: ({ trace }) => [CARBON, 'replay', trace],
  trim: ({ trace, frames }, count = 10) => [
    CARBON,
    'trim',
    trace,
    '--frames',
    `${frames - count}-${frames - 1}`,
    '-o',
    `${trace}.trim`,
  ],
  dump: ({ trace }) => [CARBON, 'dump', '--json', trace],
  info: ({ trace }) => [CARBON, 'info', trace],
  'dump of one frame': ({ trace, frames }) => [CARBON, 'dump', '--frames', `${frames >> 1}`, trace],
} satisfies Record<string, (load: Workload, count?: number) => string[]>;

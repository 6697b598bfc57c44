// Measures Carbon beside GFXReconstruct and apitrace, and prints a Markdown table. See docs/performance.md.
import { cpus, release } from 'node:os';
import { parseArgs } from 'node:util';
import { Bench, type Finding, type Row } from './bench.js';
import { GROWTH_ROWS } from './growth-rows.js';
import { LIVE_ROWS } from './live-rows.js';
import { RECORDING_ROWS } from './recording-rows.js';
import { TOOL_ROWS } from './tool-rows.js';
import { view } from './view-row.js';

const USUAL_ROWS: Record<string, Row> = { ...RECORDING_ROWS, ...TOOL_ROWS, view };
const ROWS = { ...USUAL_ROWS, ...GROWTH_ROWS, ...LIVE_ROWS };
const USAGE = `usage: npm run bench -- [--runs N] [--cpu] [--no-peers] [ROW…]\nrows: ${Object.keys(ROWS).join(' ')}`;

function refuse(): never {
  console.error(USAGE);
  process.exit(2);
}

function readArguments() {
  const options = {
    runs: { type: 'string', default: '3' },
    cpu: { type: 'boolean' },
    'no-peers': { type: 'boolean' },
  } as const;
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch {
    refuse();
  }
}

const printLine = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
const missed = ({ ratio, limit }: Finding): boolean => ratio !== undefined && limit !== undefined && !(ratio <= limit);

function printFinding(finding: Finding): void {
  const { work, alone = '', carbon, peer = '', ratio, limit, meaning } = finding;
  const verdict = ratio === undefined ? '' : missed(finding) ? '**no**' : 'yes';
  printLine([
    work,
    alone,
    carbon,
    peer,
    ratio?.toPrecision(3) ?? '',
    `${Number(limit?.toPrecision(3))}`,
    verdict,
    meaning,
  ]);
}

const { values, positionals } = readArguments();
const bench = new Bench({ runs: Number(values.runs), cpu: values.cpu === true, peers: !values['no-peers'] });
const { runs, cpu } = bench.settings;
if (!Number.isInteger(runs) || runs < 1 || positionals.some((name) => !Object.hasOwn(ROWS, name))) refuse();
process.once('SIGINT', () => process.exit(130));

console.log(`${cpus().length} cores of ${cpus()[0].model}, Linux ${release()}, Node ${process.versions.node}.`);
console.log(`Medians of ${runs}: ${cpu ? 'CPU' : 'wall-clock'} time, and the peak memory of the largest process.\n`);
const HEADINGS = ['Work', 'Alone', 'Carbon', 'Peer', 'Ratio', 'At most', 'Holds', 'The ratio is'];
printLine(HEADINGS);
printLine(HEADINGS.map(() => '---'));
let status = 0;
for (const name of positionals.length > 0 ? positionals : Object.keys(USUAL_ROWS)) {
  try {
    for (const finding of await ROWS[name](bench)) printFinding(finding);
  } catch (error) {
    console.error(`${name} could not be measured: ${(error as Error).message}`);
    status = 1;
  }
}
// The X server would keep this process alive.
process.exit(status);

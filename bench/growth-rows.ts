import type { Bench, Finding, Row } from './bench.js';
import { TOOLS } from './tool-commands.js';
import { megabytesOf, vulkanLoad } from './workloads.js';

export const GROWTH = 10;
/** Memory counts as flat up to this. */
export const FLAT = 1.3;

/** Runs each tool once on a trace, and once on one with ten times the frames. */
async function growth(bench: Bench, name: string, frames: number): Promise<Finding[]> {
  const loads = [
    await vulkanLoad(name, frames).recorded(false),
    await vulkanLoad(name, GROWTH * frames).recorded(false),
  ];
  const findings: Finding[] = [];
  for (const [tool, commandFor] of Object.entries(TOOLS)) {
    const [small, large] = await bench.time(
      loads.map((load) => commandFor(load)),
      1,
    );
    const work = `${tool}, ${GROWTH * frames} frames of ${name} (${Math.round(megabytesOf(loads[1].trace))} MB)`;
    const line = { work, carbon: large.text };
    findings.push(
      { ...line, ratio: large.time / small.time, limit: GROWTH, meaning: 'time / that on a tenth' },
      { ...line, ratio: large.megabytes / small.megabytes, limit: FLAT, meaning: 'memory / that on a tenth' },
    );
  }
  return findings;
}

/** These take minutes, and `huge` needs 10 GB of disk, so they run only when they are named. */
export const GROWTH_ROWS: Record<string, Row> = {
  tenfold: (bench) => growth(bench, 'calls', 200),
  // Each frame uploads 16 MiB of noise, so 270 of them pass 4 GiB.
  huge: (bench) => growth(bench, 'uploads', 27),
};

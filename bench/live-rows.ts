import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CARBON, scratch, vulkanCase } from '../tests/support/index.js';
import type { Bench, Finding, Row } from './bench.js';
import { FLAT, GROWTH } from './growth-rows.js';

const POLL_MILLISECONDS = 2;

/** The blocks that a folder's files take. The recorder sizes its files ahead, so their lengths would overstate it. */
function megabytesIn(folder: string): number {
  try {
    const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
    return paths.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.blocks ?? 0) * 512, 0) / 1e6;
  } catch {
    // A folder went away while it was being listed.
    return 0;
  }
}

/** Records one frame that has `before` frames before it. All its files, temporary ones too, go in one folder. */
async function peaks(bench: Bench, name: string, before: number): Promise<{ memory: number; disk: number }> {
  const folder = scratch();
  const flags = ['-o', join(folder, 'range.pvrcbn'), '--frames', `${before}`];
  const program = vulkanCase(`bench-${name}`, { frames: before + 1 });
  let disk = 0;
  const polling = setInterval(() => {
    disk = Math.max(disk, megabytesIn(folder));
  }, POLL_MILLISECONDS);
  try {
    const [{ megabytes }] = await bench.time([
      ['env', `TMPDIR=${folder}`, CARBON, 'record', ...flags, '--', ...program],
    ]);
    return { memory: megabytes, disk };
  } finally {
    clearInterval(polling);
  }
}

async function growth(bench: Bench, name: string, before: number): Promise<Finding[]> {
  const [few, many] = [await peaks(bench, name, before), await peaks(bench, name, GROWTH * before)];
  return (['memory', 'disk'] as const).map((what) => ({
    work: `A live range after ${GROWTH * before} frames of ${name}`,
    carbon: `${many[what].toFixed(1)} MB`,
    ratio: many[what] / few[what],
    limit: FLAT,
    meaning: `peak ${what} / that after a tenth as many`,
  }));
}

export const LIVE_ROWS: Record<string, Row> = {
  live: async (bench) => [...(await growth(bench, 'calls', 20)), ...(await growth(bench, 'uploads', 10))],
};

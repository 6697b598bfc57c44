import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { REPORTS } from './reports.js';

it.each(Object.entries(REPORTS))('still offers everything in %s', async (file, list) => {
  const promised = readFileSync(new URL(file, import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const offered = new Set(await list());
  expect(promised.length).toBeGreaterThan(50);
  expect(promised.filter((line) => !offered.has(line))).toEqual([]);
});

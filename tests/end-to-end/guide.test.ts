import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { carbon, inRepository, scratch } from '../support/index.js';

/** Counts, ids and the device's name differ between drivers, and a `…` stands for the rest of a line. */
const patternOf = (line: string): RegExp =>
  new RegExp(
    line
      .trim()
      .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
      .replace(/llvmpipe .*?\\\)|….*/g, '.*')
      .replace(/\d+(\\\.\d+)?/g, '[\\d.]+'),
  );

it("prints what the guide's commands show", async () => {
  const cwd = scratch();
  const guide = readFileSync(inRepository('docs/guide.md'), 'utf8');
  const steps = [...guide.matchAll(/^\$ carbon (.*)\n((?:[^$`].*\n)*)/gm)];
  expect(steps.length).toBeGreaterThan(8);
  let address = '';
  for (const [, command, shown] of steps) {
    const args = command.replace(/--at \S+/, `--at ${address}`).split(' ');
    const { stdout, stderr } = await carbon(args, { cwd, window: true });
    for (const line of shown.split('\n').filter(Boolean)) expect(stdout + stderr).toMatch(patternOf(line));
    address = /\[([\d.]+)\] .* vkCmdDraw\(/.exec(stdout)?.[1] ?? address;
  }
});

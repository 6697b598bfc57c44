import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { type RunOptions, run, scratch } from '../support/index.js';

/** Builds the exports in these subfolders as one project, and fails on any warning. `more` is CMake to add. */
export async function build(folder: string, labels: string[], more = ''): Promise<void> {
  const parts = labels.map((label) => `add_subdirectory(${label})\n`).join('');
  writeFileSync(
    join(folder, 'CMakeLists.txt'),
    `cmake_minimum_required(VERSION 3.18)\nproject(all CXX)\n${parts}${more}`,
  );
  await run(['cmake', '-S', folder, '-B', join(folder, 'build'), '-G', 'Ninja', '-DCMAKE_CXX_FLAGS=-Werror']);
  const { stdout, stderr } = await run(['cmake', '--build', join(folder, 'build'), '-j', '2'], { seconds: 3000 });
  expect(stdout + stderr).not.toMatch(/warning/);
}

export const programIn = (folder: string, label: string): string => join(folder, 'build', label, label);

/** Runs a built export with no display. `frames` is the folder of the frames that it saved. */
export async function play(folder: string, label: string, options?: RunOptions) {
  const frames = join(scratch(), 'frames');
  return { frames, ...(await run([programIn(folder, label), '--check', '--save-frames', frames], options)) };
}

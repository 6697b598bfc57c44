import { mkdir, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { exportCpp } from '../export/cpp/export-cpp.js';
import type { CaseRun, Replayed } from './case-run.js';
import { FrameDigests } from './frame-digests.js';
import { workThrough } from './job-queue.js';
import { runProgram } from './run-program.js';
import { withTimeLimit } from './time-limit.js';

/** Exports each case as C++, builds them all as one CMake project in `folder`, then runs each and compares it. */
export async function checkExports(
  batch: readonly CaseRun[],
  folder: string,
  { jobs, signal }: { jobs: number; signal?: AbortSignal },
): Promise<void> {
  const labelOf = (run: CaseRun): string => `case${batch.indexOf(run)}`;
  const sourcesOf = (run: CaseRun): string => join(run.folder, 'export');
  for (const run of batch) {
    await run.stage('export', (signal) =>
      exportCpp((run.subject as Replayed).path, sourcesOf(run), { label: labelOf(run), signal }),
    );
  }

  const exported = batch.filter(({ failure }) => !failure);
  const folders = exported.map((run) => `add_subdirectory("${relative(folder, sourcesOf(run))}" ${labelOf(run)})`);
  await mkdir(folder, { recursive: true });
  await writeFile(
    join(folder, 'CMakeLists.txt'),
    ['cmake_minimum_required(VERSION 3.18)', 'project(batch CXX)', ...folders, ''].join('\n'),
  );
  const build = ['cmake', '--build', 'build', '--parallel', `${jobs}`];
  const seconds = exported.reduce((total, run) => total + run.timeLimit, 0);
  const configure = (signal: AbortSignal) => runProgram(['cmake', '-S', '.', '-B', 'build'], { cwd: folder, signal });
  const allBuilt = await withTimeLimit(seconds, signal, async (signal) => {
    await configure(signal);
    await runProgram(build, { cwd: folder, signal });
  }).then(
    () => true,
    () => false,
  );
  // Building each alone tells whose fault it was.
  for (const run of allBuilt ? [] : exported) {
    await run.stage('export', async (signal) => {
      await configure(signal);
      await runProgram([...build, '--target', `run_${labelOf(run)}`], { cwd: folder, signal });
    });
  }

  await workThrough(exported, jobs, (run) =>
    run.stage('export', async (signal) => {
      const [program, pictures] = [join(folder, 'build', labelOf(run), labelOf(run)), join(run.folder, 'exported')];
      await mkdir(pictures);
      await runProgram([program, '--headless', '--check', '--save-frames', pictures], { env: run.test.env, signal });
      run.comparisons += (await FrameDigests.ofFolder(pictures)).mustEqual(
        (run.subject as Replayed).pictures,
        'the replay',
      );
    }),
  );
}

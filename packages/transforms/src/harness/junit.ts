import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { CaseResult } from './case-result.js';

/** XML cannot hold most control characters even as references, so those are spelled out. */
function escaped(text: string): string {
  return text
    .replace(
      /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .replace(/[<>&"\t\n\r]/g, (unit) => `&#${unit.charCodeAt(0)};`);
}

function testCase({ name, seconds, failure }: CaseResult): string {
  const opening = `    <testcase classname="carbon" name="${escaped(name)}" time="${seconds.toFixed(3)}"`;
  if (!failure) return `${opening}/>`;
  const attributes = `type="${failure.stage}" message="${escaped(failure.message.split('\n')[0])}"`;
  return `${opening}>\n      <failure ${attributes}>${escaped(failure.message)}</failure>\n    </testcase>`;
}

function junitReport(results: readonly CaseResult[]): string {
  const failures = results.filter(({ failure }) => failure).length;
  const seconds = results.reduce((total, result) => total + result.seconds, 0);
  const totals = `tests="${results.length}" failures="${failures}" errors="0" time="${seconds.toFixed(3)}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite name="carbon" ${totals}>`,
    ...results.map(testCase),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

/** Writes the results as the JUnit XML that CI services read. */
export async function writeJunit(path: string, results: readonly CaseResult[]): Promise<void> {
  const draft = `${path}.${process.pid}.draft`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(draft, junitReport(results));
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

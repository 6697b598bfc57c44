import { writeFile } from 'node:fs/promises';
import { publish } from '@pvrcbn/format/internal/files';
import type { CaseResult } from './case-result.js';

/** XML cannot hold most control characters even as references, so those are spelled out. */
function escaped(text: string): string {
  return text
    .replace(
      /(?![\t\n\r])[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .replace(/[<>&"\t\n\r]/g, (unit) => `&#${unit.charCodeAt(0)};`);
}

function testCase({ name, seconds, failure, unchecked }: CaseResult): string {
  const opening = `    <testcase classname="carbon" name="${escaped(name)}" time="${seconds.toFixed(3)}"`;
  if (!failure && !unchecked) return `${opening}/>`;
  // JUnit has no other word for a test that neither passed nor failed.
  if (!failure) return `${opening}>\n      <skipped message="${escaped(`unchecked: ${unchecked}`)}"/>\n    </testcase>`;
  const attributes = `type="${failure.stage}" message="${escaped(failure.message.split('\n')[0])}"`;
  return `${opening}>\n      <failure ${attributes}>${escaped(failure.message)}</failure>\n    </testcase>`;
}

function junitReport(results: readonly CaseResult[]): string {
  const failures = results.filter(({ failure }) => failure).length;
  const skipped = results.filter(({ failure, unchecked }) => unchecked && !failure).length;
  const seconds = results.reduce((total, result) => total + result.seconds, 0);
  const totals = `tests="${results.length}" failures="${failures}" errors="0" skipped="${skipped}" time="${seconds.toFixed(3)}"`;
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
  await publish(path, (draft) => writeFile(draft, junitReport(results)));
}

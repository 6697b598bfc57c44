import type { GrabDifference } from './compare-grabs.js';
import type { DifferingCall, TraceDifference } from './diff-traces.js';

const LONGEST_LINE = 400;

function callLine(side: string, call: DifferingCall | null): string {
  const text = call?.text ?? 'has no more calls';
  return `  ${side}: ${text.slice(0, LONGEST_LINE)}${text.length > LONGEST_LINE ? '…' : ''}`;
}

function grabLine({ frame, surface, sizes, differingPixels, largestDifference }: GrabDifference): string {
  const how = differingPixels
    ? `${differingPixels} of ${sizes[0]} pixels differ, by up to ${largestDifference}`
    : `the size is ${sizes[0]} in A and ${sizes[1]} in B`;
  return `  frame ${frame}${surface ? `, surface ${surface}` : ''}: ${how}`;
}

/** A difference as a report for people. */
export function diffText({ matchingCalls, call, grabs }: TraceDifference): string {
  const lines = call
    ? [
        `The calls differ after ${matchingCalls} that match:`,
        callLine('A', call.a),
        callLine('B', call.b),
        ...call.differences.map(({ path, a, b }) => `  ${path}: ${a} -> ${b}`),
      ]
    : [
        matchingCalls
          ? `All ${matchingCalls} calls match.`
          : 'No call was compared: neither trace has one of those chosen.',
      ];
  const { compared, differing } = grabs;
  if (differing.length) lines.push(`${differing.length} of ${compared} frame grabs differ:`);
  else lines.push(compared ? `All ${compared} frame grabs match.` : 'No frame has a grab in both traces.');
  return `${[...lines, ...differing.map(grabLine)].join('\n')}\n`;
}

/** Characters shown on each side of the fault. */
const CONTEXT = 36;

function pointAt(text: string, column: number): string {
  const characters = [...text];
  const from = Math.max(0, column - 1 - CONTEXT);
  // Control characters would move the caret or steer the terminal.
  const shown = characters.slice(from, column + CONTEXT).map((each) => each.replace(/[\p{C}\p{Z}]/u, ' '));
  return `  ${shown.join('')}\n  ${' '.repeat(column - 1 - from)}^`;
}

/** Text that is not a frame spec. The message gives the cause, then the text with a caret under the fault. */
export class FrameSpecError extends Error {
  override name = 'FrameSpecError';

  /** @param column Counted from 1, in Unicode code points. It is one past the end when the text stops too early. */
  constructor(
    text: string,
    readonly column: number,
    cause: string,
  ) {
    super(`column ${column} of the frame spec: ${cause}\n${pointAt(text, column)}`);
  }
}

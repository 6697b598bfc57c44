/** Spells out what could steer a terminal. Any text may hold something from a trace, a program or a file's name. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Prints a message on standard error. */
export function tell(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

/** Prints a warning, if there is one. */
export function warn(message: string | undefined): void {
  if (message) tell(`carbon: warning: ${message}`);
}

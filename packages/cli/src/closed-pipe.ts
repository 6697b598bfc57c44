/** 128 + SIGPIPE, which Node ignores. */
const BROKEN_PIPE = 141;

/** Ends the command without a word once its reader has gone, as in `carbon dump FILE | head`. */
export function endOnClosedPipe(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit(BROKEN_PIPE);
    process.stderr.write(`carbon: cannot write to standard output: ${error.message}\n`);
    process.exit(1);
  });
  // A message that nobody reads is no reason to stop.
  process.stderr.on('error', () => {});
}

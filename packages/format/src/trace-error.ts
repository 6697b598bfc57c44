/** A trace that cannot be read: missing, of another format, damaged, or past a limit. */
export class TraceError extends Error {
  override name = 'TraceError';
}

/** Names the file in which `error` was met. Errors that are not about the trace pass unchanged. */
export function locate(error: unknown, place: string): unknown {
  return error instanceof TraceError ? new TraceError(`${place}: ${error.message}`, { cause: error }) : error;
}

import { tell } from './tell.js';

/** Errors that mean bad usage or unreadable input. They are known by name, so that no library need be loaded here. */
const BAD_INPUT = new Set(['TraceError', 'FrameSpecError', 'UsageError']);

/** Prints why a command failed, and returns its exit status. */
export function reportFailure(error: unknown): number {
  const failure = error instanceof Error ? error : new Error(String(error));
  tell(`carbon: ${process.env.CARBON_DEBUG ? failure.stack : failure.message}`);
  return BAD_INPUT.has(failure.name) ? 2 : 1;
}

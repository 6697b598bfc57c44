/** The longest delay that a timer takes. */
const FOREVER_MS = 2 ** 31 - 1;

/** Runs work that stops when its signal aborts, as it does after `seconds` or with `outer`. */
export async function withTimeLimit<T>(
  seconds: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  outer?.throwIfAborted();
  const controller = new AbortController();
  const follow = (): void => controller.abort(outer?.reason);
  const expire = (): void => controller.abort(new Error(`it took more than ${seconds} s`));
  const timer = setTimeout(expire, Math.min(1000 * seconds, FOREVER_MS));
  outer?.addEventListener('abort', follow);
  try {
    return await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener('abort', follow);
  }
}

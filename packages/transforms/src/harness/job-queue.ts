/** Works through the items, `jobs` at a time. After a failure it starts no more, and throws once the rest have ended. */
export async function workThrough<T>(
  items: readonly T[],
  jobs: number,
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  const waiting = [...items].reverse();
  const failures: unknown[] = [];
  const worker = async (): Promise<void> => {
    while (waiting.length > 0 && failures.length === 0)
      await work(waiting.pop() as T).catch((error) => failures.push(error));
  };
  await Promise.all(Array.from({ length: Math.min(jobs, items.length) }, worker));
  if (failures.length > 0) throw failures[0];
}

type Query = Record<string, string | number | undefined>;

export async function ask(question: string, parameters: Query = {}, signal?: AbortSignal): Promise<Response> {
  const given = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, `${value}`]],
  );
  const response = await fetch(`api/${question}?${new URLSearchParams(given)}`, { signal }).catch((error: Error) => {
    throw error.name === 'AbortError' ? error : new Error('carbon view is no longer running');
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const askJson = async <T>(...question: Parameters<typeof ask>): Promise<T> => (await ask(...question)).json();

/** Yields the values of an answer in JSON Lines, as they arrive. */
export async function* askLines<T>(...question: Parameters<typeof ask>): AsyncGenerator<T> {
  const reader = (await ask(...question)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop() ?? '';
    for (const value of lines.map((line) => JSON.parse(line))) {
      if (value.error) throw new Error(value.error);
      yield value;
    }
  }
}

/** Runs work of which only the newest matters: starting one aborts the last. */
export class Latest {
  #running = new AbortController();

  constructor(private readonly onError: (message: string) => void) {}

  async run(work: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
    this.#running.abort();
    this.#running = new AbortController();
    const { signal } = this.#running;
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) this.onError((error as Error).message);
    }
  }
}

export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal?.throwIfAborted();
}

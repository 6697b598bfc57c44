import { printCalls, type Signature, type Trace } from '@pvrcbn/format';
import { hasModel, loadModels } from './api-models.js';
import { type CallFilter, selectCalls } from './select-calls.js';

export interface DumpOptions extends CallFilter {
  readonly json?: boolean;
  /** False leaves the bytes of bulk data out of JSON, which then cannot be turned back into a trace. */
  readonly data?: boolean;
}

/** What a JSON dump needs, beside its calls and Carbon's models, to become the same trace again. */
async function describeTrace({ info, schema }: Trace, whole: boolean): Promise<string> {
  let signatures: Signature[];
  if (whole) {
    const models = await loadModels(info.apis);
    signatures = schema.signatures().filter((signature) => !models.some((model) => model.agreesWith(signature)));
  } else {
    // Loading the models would take longer than printing a frame does.
    const own = schema.signatures().filter((signature) => signature.kind === 'command' && !hasModel(signature.api));
    signatures = [...new Set(own.flatMap((command) => schema.closure(command)))];
  }
  const json = JSON.stringify({ complete: info.complete, properties: info.properties, signatures });
  // It is base64 so that grep and sed find the names of commands only in calls.
  return btoa(json.replace(/[^ -~]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`));
}

/**
 * Prints a line for each chosen call, as UTF-8. A chunk holds whole lines and is overwritten by the next, so write it
 * or copy it first. `callsFromJson` undoes the JSON form.
 */
export async function* dumpCalls(trace: Trace, options: DumpOptions = {}): AsyncGenerator<Uint8Array> {
  const { json, data = true, frames, names, threads, objects } = options;
  // Only a dump that holds the first frame and all kinds of call can be made into a trace that replays.
  const leadsTheTrace = !names && !threads && !objects && (frames?.has(0) ?? true);
  let described = json && data && leadsTheTrace ? await describeTrace(trace, !frames) : undefined;
  for await (const chunk of printCalls(selectCalls(trace, options), json ? (data ? 'json-data' : 'json') : 'text')) {
    if (described) {
      const end = chunk.indexOf(0x0a);
      yield new TextEncoder().encode(
        `${new TextDecoder().decode(chunk.subarray(0, end - 1))},"trace":"${described}"}\n`,
      );
      described = undefined;
      yield chunk.subarray(end + 1);
    } else yield chunk;
  }
}

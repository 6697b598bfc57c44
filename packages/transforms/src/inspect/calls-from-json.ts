import {
  type Call,
  type CallStream,
  callFromJson,
  type Properties,
  Schema,
  streamOfBatches,
  TraceError,
} from '@pvrcbn/format';
import { checkSignature } from '@pvrcbn/format/internal/calls';
import { loadModels } from './api-models.js';
import { jsonValues } from './json-values.js';

export interface ParsedDump {
  /** It can be read once. */
  readonly calls: CallStream;
  /** Known once the calls have been read. */
  properties: Properties;
  complete: boolean;
}

interface Described {
  readonly properties?: Properties;
  readonly complete?: boolean;
  readonly signatures?: unknown;
}

function describedIn(text: string): Described {
  try {
    return { ...JSON.parse(atob(text)) };
  } catch {
    throw new TypeError('its "trace" member has been changed: restore it or remove it');
  }
}

/** Reads the output of `carbon dump --json`, edited or not. A mistake throws a TraceError that names its line. */
export function callsFromJson(bytes: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): ParsedDump {
  async function* batches(): AsyncGenerator<Call[]> {
    let schema = new Schema((await loadModels()).flatMap((model) => model.signatures()));
    let before: Call | undefined;
    const adopt = ({ properties = {}, complete = true, signatures = [] }: Described): void => {
      if (!Array.isArray(signatures)) throw new TypeError('trace.signatures must be an array');
      schema = new Schema([...schema.signatures(), ...signatures.map(checkSignature)]);
      Object.assign(dump, { properties, complete: complete === true });
    };
    for await (const values of jsonValues(bytes)) {
      yield values.map(({ value, line }) => {
        try {
          const { trace, ...call } = (value ?? {}) as { trace?: string };
          if (trace) adopt(describedIn(trace));
          before = callFromJson(schema, call, before);
          return before;
        } catch (error) {
          const mistaken = error instanceof TypeError || error instanceof TraceError;
          throw mistaken ? new TraceError(`line ${line}: ${error.message}`) : error;
        }
      });
    }
    if (!before) throw new TraceError('it holds no call');
  }
  const dump: ParsedDump = { calls: streamOfBatches(batches), properties: {}, complete: true };
  return dump;
}

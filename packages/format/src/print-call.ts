import { asEncoded, type Call, type EncodedCall } from './call.js';
import { streamOf } from './call-stream.js';
import { Decoding } from './codec-state.js';
import { type Data, LoadedData } from './data.js';
import type { Command, Schema } from './schema.js';
import { Literal, TextWriter } from './text-writer.js';
import { type Print, type Style, ValuePrinter } from './value-printer.js';

/** Finds where each parameter starts, for a command whose outputs do not come last as they do in its bytes. */
function inDeclaredOrder(command: Command, steps: { key: Literal; print: Print }[]): Print {
  const { params } = command.signature;
  return (from, to) => {
    const starts = new Map<string, [number, number]>();
    const { valuesLeft } = from;
    for (const { name, codec } of command.codecs.params) {
      starts.set(name, [from.at, from.nextBlob]);
      codec.decode(from);
    }
    const end = [from.at, from.nextBlob];
    from.valuesLeft = valuesLeft;
    for (const [at, { key, print }] of steps.entries()) {
      if (at <= params.length) [from.at, from.nextBlob] = starts.get(params[at]?.name) ?? end;
      to.literal(key);
      print(from, to);
    }
  };
}

/** Prints a call from its name on. */
function compileCommand(command: Command, values: ValuePrinter): Print {
  const { name, params, result } = command.signature;
  const [open, close, returns, end] = values.json
    ? [`"name":"${name}","args":{`, '}', ',"result":', '}']
    : [`${name}(`, ')', ' = ', ''];
  const keys = [...params.map((param, at) => values.key(param.name, !at)), result ? close + returns : close + end];
  const steps = keys.map((key, at) => {
    const type = params[at]?.type ?? result;
    return { key: new Literal(at ? key : open + key), print: type ? values.type(type) : () => {} };
  });
  if (result && end) steps.push({ key: new Literal(end), print: () => {} });
  if (params.some((param, at) => !param.out && params[at - 1]?.out)) return inDeclaredOrder(command, steps);
  return (from, to) => {
    for (let at = 0; at < steps.length; at++) {
      to.literal(steps[at].key);
      steps[at].print(from, to);
    }
  };
}

const from = new Decoding(new Uint8Array());
const [NUMBER, FRAME, THREAD] = ['{"number":', ',"frame":', ',"thread":'].map((text) => new Literal(text));

function printJsonPlace(call: EncodedCall, to: TextWriter): void {
  to.literal(NUMBER);
  if (call.added) to.ascii('null');
  else to.integer(call.label);
  to.literal(FRAME);
  to.integer(call.frame);
  to.literal(THREAD);
  to.integer(call.thread);
  to.ascii(',');
  if (call.setup) to.ascii('"setup":true,');
  if (call.added) to.ascii('"added":true,');
  if (call.endsFrame) to.ascii('"endsFrame":true,');
}

function printTextPlace(call: EncodedCall, to: TextWriter): void {
  if (call.added) to.ascii('added');
  else to.integer(call.label);
  to.ascii(call.setup ? ' setup' : ' f');
  if (!call.setup) to.integer(call.frame);
  to.ascii(' t');
  to.integer(call.thread);
  to.ascii(' ');
}

class CallPrinter {
  readonly #schemas = new WeakMap<Schema, ValuePrinter>();
  readonly #commands = new WeakMap<Command, Print>();

  constructor(private readonly style: Style) {}

  print(call: EncodedCall, to: TextWriter, blobs: readonly Data[] = call.blobs): void {
    const { size } = to;
    try {
      if (this.style === 'text') printTextPlace(call, to);
      else printJsonPlace(call, to);
      from.begin(call.bytes, call.start, call.end, blobs);
      (this.#commands.get(call.command) ?? this.#compile(call.command))(from, to);
      from.finish();
    } catch (error) {
      to.size = size;
      throw call.located(error);
    }
  }

  #compile(command: Command): Print {
    const values = this.#schemas.get(command.schema) ?? new ValuePrinter(command.schema, this.style);
    const print = compileCommand(command, values);
    this.#schemas.set(command.schema, values);
    this.#commands.set(command, print);
    return print;
  }
}

const PRINTERS = {
  text: new CallPrinter('text'),
  json: new CallPrinter('json'),
  'json-data': new CallPrinter('json-data'),
};
const line = new TextWriter(1024);
const decoder = new TextDecoder();

function printed(call: Call, style: Style): string {
  line.size = 0;
  PRINTERS[style].print(asEncoded(call), line);
  return decoder.decode(line.written());
}

/** One line for people: number, frame, thread and the call, with enums and flags by name. */
export const callToText = (call: Call): string => printed(call, 'text');

/** One line of JSON, in which bulk data is only a size. docs/inspect.md describes its members. */
export const callToJson = (call: Call): string => printed(call, 'json');

const CHUNK_SIZE = 2 ** 18;

/**
 * Prints a line for each call, as UTF-8. `json-data` is JSON with the bytes of bulk data, and so loses nothing.
 * A chunk holds whole lines, and is overwritten by the next: write it or copy it first.
 */
export async function* printCalls(
  calls: AsyncIterable<Call> | Iterable<Call>,
  style: Style,
): AsyncGenerator<Uint8Array> {
  const printer = PRINTERS[style];
  const to = new TextWriter(2 * CHUNK_SIZE);
  /** Stops at a call whose blobs must be awaited. A loop inside the generator itself would be slower. */
  const printFrom = (batch: readonly Call[], start: number): number => {
    let at = start;
    for (; at < batch.length && to.size < CHUNK_SIZE; at++) {
      const call = asEncoded(batch[at]);
      if (call.blobs.length && style === 'json-data') break;
      printer.print(call, to);
      to.byte(0x0a);
    }
    return at;
  };
  try {
    for await (const batch of streamOf(calls).batches()) {
      for (let at = printFrom(batch, 0); at < batch.length; at = printFrom(batch, at)) {
        if (to.size >= CHUNK_SIZE) {
          yield to.written();
          to.size = 0;
          continue;
        }
        const call = asEncoded(batch[at++]);
        printer.print(call, to, await Promise.all(call.blobs.map(async (blob) => new LoadedData(await blob.read()))));
        to.byte(0x0a);
      }
    }
  } catch (error) {
    // The lines before the damage are what its reader most wants to see.
    if (to.size) yield to.written();
    throw error;
  }
  if (to.size) yield to.written();
}

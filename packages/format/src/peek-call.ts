// Facts about a call that are quicker to find than its arguments.
import { ByteReader } from './byte-reader.js';
import { asEncoded, type Call, NO_BLOBS } from './call.js';
import { Decoding } from './codec-state.js';
import type { Data } from './data.js';

/** The id in a call's first parameter, read without decoding the rest. It is 0 unless that is an input handle. */
export function firstHandle(call: Call): number {
  const { command, bytes, start, end } = asEncoded(call);
  if (!command.startsWithHandle) return 0;
  return start < end && bytes[start] < 0x80 ? bytes[start] : new ByteReader(bytes, start, end).varint();
}

/** Whether two calls have the same name and the same encoded values. It is false if either has bulk data apart. */
export function sameBytes(first: Call, second: Call): boolean {
  const a = asEncoded(first);
  const b = asEncoded(second);
  const size = a.end - a.start;
  if (size !== b.end - b.start || a.blobs.length || b.blobs.length || a.name !== b.name) return false;
  for (let at = 0; at < size; at++) if (a.bytes[a.start + at] !== b.bytes[b.start + at]) return false;
  return true;
}

/** The bulk data in a call's arguments, of any size. */
export function dataOf(given: Call): readonly Data[] {
  const call = asEncoded(given);
  if (!call.blobs.length && !call.command.holdsData) return NO_BLOBS;
  const from = new Decoding(call.bytes).begin(call.bytes, call.start, call.end, call.blobs);
  from.data = [];
  try {
    call.command.codecs.decoder.decode(from);
    call.command.codecs.result?.decode(from);
  } catch (error) {
    throw call.located(error);
  }
  return from.data;
}

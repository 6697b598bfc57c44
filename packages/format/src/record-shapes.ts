import { ByteReader } from './byte-reader.js';
import { HEADER_SIZE } from './part.js';
import { Scratch } from './scratch.js';
import { wordsOf } from './words-of.js';

const LARGEST_RECORD = 1024;
/** Slots in the hash table of shapes, of which half may be filled. */
const SLOT_BITS = 13;
const SLOTS = 2 ** SLOT_BITS;

/** The records that share a size and a tag. */
export interface Shape {
  /** Counted from 1. */
  readonly id: number;
  readonly key: number;
  readonly size: number;
  /** Where the first of them starts, and its bytes. */
  readonly first: number;
  readonly words: Int32Array;
  /** By word: the bits in which any record differs from the first. Those past `size` mean nothing. */
  readonly changing: Int32Array;
  rows: number;
}

const [idScratch, startScratch] = [new Scratch(), new Scratch()];

/**
 * Sorts the records of a sound part by shape. `ids` has each record's shape, or 0, and `starts` has one more entry,
 * for the end. Both hold until the next call.
 */
export function surveyShapes(part: Uint8Array): { shapes: Shape[]; ids: Int32Array; starts: Int32Array } {
  const view = new DataView(part.buffer, part.byteOffset, part.length);
  const shapes: Shape[] = [];
  const slots = new Array<Shape | undefined>(SLOTS).fill(undefined);
  const ids = idScratch.integers(part.length >> 1);
  const starts = startScratch.integers((part.length >> 1) + 1);
  const reader = new ByteReader(part);
  let records = 0;
  for (let start = HEADER_SIZE, size = 0; start < part.length; start += size, records++) {
    let tagAt = start + 1;
    size = part[start] + 1;
    if (size > 0x80) {
      reader.at = start;
      size = reader.varint() + reader.at - start;
      tagAt = reader.at;
    }
    starts[records] = start;
    ids[records] = 0;
    // Words are compared whole, so the last may reach 3 bytes past the record.
    if (size > LARGEST_RECORD || start + size + 3 > part.length) continue;
    // Two bytes tell most tags apart, and a table is right for any records of one size.
    const key = (size << 16) | (part[tagAt] < 0x80 ? 0 : part[tagAt + 1] << 8) | part[tagAt];
    let slot = Math.imul(key, 0x9e3779b1 | 0) >>> (32 - SLOT_BITS);
    let shape = slots[slot];
    while (shape !== undefined && shape.key !== key) {
      slot = (slot + 1) & (SLOTS - 1);
      shape = slots[slot];
    }
    if (shape === undefined) {
      if (shapes.length >= SLOTS / 2) continue;
      const words = wordsOf(part.subarray(start, start + size));
      shape = {
        id: shapes.length + 1,
        key,
        size,
        first: start,
        words,
        changing: new Int32Array(words.length),
        rows: 0,
      };
      slots[slot] = shape;
      shapes.push(shape);
    }
    const { words, changing } = shape;
    for (let word = 0; word < words.length; word++)
      changing[word] |= view.getInt32(start + word * 4, true) ^ words[word];
    shape.rows++;
    ids[records] = shape.id;
  }
  starts[records] = part.length;
  return { shapes, ids: ids.subarray(0, records), starts };
}

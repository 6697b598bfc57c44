import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { writeFailure } from '../node/write-failure.js';
import { HEADER_SIZE, partName } from '../part.js';
import type { Slice } from './arriving-parts.js';

const USED_FIELD = 16;

/**
 * Adds slices to a parts folder as the recorder would: first the records, then the header that counts them. So the
 * folder is readable whenever the writer dies. The writes only reach the page cache, and cost less than awaiting them.
 */
export function writeSlices(folder: string, slices: readonly Slice[]): void {
  try {
    addSlices(folder, slices);
  } catch (error) {
    throw writeFailure(error, folder);
  }
}

function addSlices(folder: string, slices: readonly Slice[]): void {
  for (const { id, offset, part } of slices) {
    const file = openSync(join(folder, partName(id)), offset === HEADER_SIZE ? 'w' : 'r+');
    try {
      const records = part.subarray(HEADER_SIZE);
      for (let at = 0; at < records.length; ) at += writeSync(file, records, at, records.length - at, offset + at);
      const header = Buffer.from(part.subarray(0, HEADER_SIZE));
      header.writeUInt32LE(offset + records.length, USED_FIELD);
      writeSync(file, header, 0, HEADER_SIZE, 0);
    } finally {
      closeSync(file);
    }
  }
}

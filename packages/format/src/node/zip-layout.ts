import { Zip, type ZipInputFile } from 'fflate';
import { ZIP_TIME } from '../zip-entries.js';

/** An entry whose checksum and compression are already done by Node's zlib, which is quicker. */
export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  readonly crc: number;
  readonly deflated: boolean;
  readonly bytes: Uint8Array;
}

/** Lays out a zip file, with Zip64 records where it needs them. Each method returns the next bytes of the file. */
export class ZipLayout {
  #chunks: Uint8Array[] = [];
  readonly #zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.#chunks.push(chunk);
  });

  add({ name, size, crc, deflated, bytes }: ZipEntry): Uint8Array[] {
    const file: ZipInputFile = { filename: name, size, crc, compression: deflated ? 8 : 0, mtime: ZIP_TIME };
    this.#zip.add(file);
    file.ondata?.(null, bytes as Uint8Array<ArrayBuffer>, true);
    return this.#chunks.splice(0);
  }

  end(): Uint8Array[] {
    this.#zip.end();
    return this.#chunks.splice(0);
  }
}

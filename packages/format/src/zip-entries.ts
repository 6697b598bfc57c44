import { Zip, type ZipInputFile } from 'fflate';

/** An entry whose checksum and compression are already done, so that each platform can use its fastest way. */
export interface PackedEntry {
  readonly name: string;
  readonly size: number;
  readonly crc: number;
  readonly deflated: boolean;
  readonly bytes: Uint8Array;
}

/** Zip stores local time. A fixed one makes equal traces equal files, in every time zone. */
export const ZIP_TIME = new Date(2000, 0, 1, 12);

/** Lays out a zip file, with Zip64 records where it needs them. Each method returns the next bytes of the file. */
export class ZipLayout {
  #chunks: Uint8Array[] = [];
  readonly #zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.#chunks.push(chunk);
  });

  add({ name, size, crc, deflated, bytes }: PackedEntry): Uint8Array[] {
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

/** Maps a trace's entry names to their paths in a zip, which another tool may have put under a top folder. */
export function entryPaths(paths: readonly string[]): Map<string, string> {
  const own = paths.filter((path) => !/(^|\/)(__MACOSX\/|\._)|\/$/.test(path));
  const first = own.find((path) => /(^|[/\\])meta-0-000000\.pvrcbn\.part$/.test(path));
  const top = first?.replace(/[^/\\]*$/, '') ?? '';
  return new Map(own.filter((path) => path.startsWith(top)).map((path) => [path.slice(top.length), path]));
}

import { ByteWriter } from './byte-writer.js';
import { wordsOf } from './words-of.js';

const encoder = new TextEncoder();
const HEX = encoder.encode('0123456789abcdef');
const BASE64 = encoder.encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');

/** ASCII text that is written often, held as 32-bit words so that it is copied four bytes at a time. */
export class Literal {
  readonly size: number;
  readonly words: Int32Array;

  constructor(text: string) {
    this.size = text.length;
    this.words = wordsOf(encoder.encode(text));
  }
}

/** Builds UTF-8 text as bytes. Joining strings, and encoding them afterwards, takes several times as long. */
export class TextWriter extends ByteWriter {
  #view = new DataView(this.bytes.buffer);

  override reserve(more: number): void {
    if (this.size + more <= this.bytes.length) return;
    super.reserve(more);
    this.#view = new DataView(this.bytes.buffer);
  }

  literal({ size, words }: Literal): void {
    this.reserve(size + 3);
    const view = this.#view;
    const start = this.size;
    for (let at = 0; at < words.length; at++) view.setInt32(start + at * 4, words[at], true);
    this.size = start + size;
  }

  ascii(text: string): void {
    this.reserve(text.length);
    const { bytes, size } = this;
    for (let at = 0; at < text.length; at++) bytes[size + at] = text.charCodeAt(at);
    this.size = size + text.length;
  }

  text(text: string): void {
    this.append(encoder.encode(text));
  }

  integer(value: number): void {
    if (value < 0 || value > 0x7fffffff) {
      this.ascii(String(value));
      return;
    }
    this.reserve(10);
    let end = this.size + 1;
    for (let limit = 10; value >= limit; limit *= 10) end++;
    const { bytes, size } = this;
    this.size = end;
    for (let rest = value | 0; end > size; ) {
      const tenth = (rest / 10) | 0;
      bytes[--end] = 0x30 + rest - tenth * 10;
      rest = tenth;
    }
  }

  hex(source: Uint8Array, start: number, end: number): void {
    this.reserve(2 * (end - start));
    const { bytes } = this;
    let to = this.size;
    for (let at = start; at < end; at++) {
      bytes[to++] = HEX[source[at] >> 4];
      bytes[to++] = HEX[source[at] & 15];
    }
    this.size = to;
  }

  base64(source: Uint8Array): void {
    this.reserve(Math.ceil(source.length / 3) * 4);
    const { bytes } = this;
    let to = this.size;
    for (let at = 0; at < source.length; at += 3) {
      const left = source.length - at;
      const group = (source[at] << 16) | (left > 1 ? source[at + 1] << 8 : 0) | (left > 2 ? source[at + 2] : 0);
      bytes[to++] = BASE64[group >> 18];
      bytes[to++] = BASE64[(group >> 12) & 63];
      bytes[to++] = left > 1 ? BASE64[(group >> 6) & 63] : 0x3d;
      bytes[to++] = left > 2 ? BASE64[group & 63] : 0x3d;
    }
    this.size = to;
  }
}

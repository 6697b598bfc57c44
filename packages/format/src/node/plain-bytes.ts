/** Views a Buffer as a plain Uint8Array: on a Buffer, `slice` shares memory where readers expect a copy. */
export function plainBytes(buffer: Uint8Array): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

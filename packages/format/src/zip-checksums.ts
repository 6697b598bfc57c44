const END = 0x06054b50;
const DIRECTORY_ENTRY = 0x02014b50;

/** The CRC-32 of each entry of a zip, in the directory's order, since fflate neither checks nor reports them. */
export function storedChecksums(zip: Uint8Array): number[] {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  const [u16, u32] = [(at: number) => view.getUint16(at, true), (at: number) => view.getUint32(at, true)];
  let end = zip.length - 22;
  // Reading before the start throws, which is the right answer for a file with no end record.
  while (u32(end) !== END) end--;
  let at = u32(end + 16);
  // Zip64 keeps the directory's offset in another record, whose own offset stands just before the end record.
  if (at === 0xffffffff) at = Number(view.getBigUint64(Number(view.getBigUint64(end - 12, true)) + 48, true));
  const checksums: number[] = [];
  for (; u32(at) === DIRECTORY_ENTRY; at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32))
    checksums.push(u32(at + 16));
  return checksums;
}

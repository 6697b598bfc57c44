/** What a reader accepts. docs/format.md states the same figures. */
export const LIMITS = {
  /** A data part, and so one piece of bulk data. */
  partBytes: 2 ** 31 - 1,
  /** A calls part, and so one call without its bulk data. */
  callsBytes: 256 * 2 ** 20,
  /** What a packed part unpacks to. */
  unpackedBytes: 16 * 2 ** 20,
  /** The manifest, the index, or all meta parts together. */
  jsonBytes: 64 * 2 ** 20,
  /** Structures inside structures. */
  nesting: 64,
  /** Optionals and arrays around one type. */
  typeNesting: 8,
  /** Members and elements in one call. Constants and empty structures take no bytes, so its size is no bound. */
  freeValues: 2 ** 16,
  valuesPerByte: 16,
  commandId: 2 ** 20,
  entries: 2 ** 20,
} as const;

/** The most bytes that the entry of this name may hold. */
export function sizeLimitOf(name: string): number {
  return name.startsWith('data-') ? LIMITS.partBytes : name.startsWith('calls-') ? LIMITS.callsBytes : LIMITS.jsonBytes;
}

/** What a reader accepts. docs/format.md states the same figures. */
export const LIMITS = {
  /** One part, and so one record or one piece of bulk data. */
  partBytes: 2 ** 31 - 1,
  /** The manifest, the index, or one part of signatures. */
  jsonBytes: 256 * 2 ** 20,
  /** Structures inside structures. */
  nesting: 64,
  /** Optionals and arrays around one type. */
  typeNesting: 8,
  /** Members and elements in one call. Constants and empty structures take no bytes, so its size is no bound. */
  freeValues: 2 ** 16,
  valuesPerByte: 16,
  commandId: 2 ** 20,
  entries: 2 ** 22,
} as const;

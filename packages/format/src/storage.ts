/** The named entries of a trace: the files of a parts folder, or the members of a bundle. */
export interface Storage {
  /** What errors call this trace, such as its path. */
  readonly label: string;
  readonly names: readonly string[];
  /** Must give a plain Uint8Array, on which `slice` copies: a Node Buffer's does not. */
  read(name: string): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** Takes the entries of a trace. The bytes become the sink's own. */
export interface Sink {
  add(name: string, bytes: Uint8Array): Promise<void>;
}

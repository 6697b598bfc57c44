import type { PartSummary } from './part-summary.js';
import type { TraceIndex } from './trace-index.js';

/** The named entries of a trace: the files of a parts folder, or the members of a bundle. */
export interface Storage {
  /** What errors call this trace, such as its path. */
  readonly label: string;
  readonly names: readonly string[];
  /** Must give a plain Uint8Array, on which `slice` copies: a Node Buffer's does not. */
  read(name: string): Promise<Uint8Array>;
  /** An entry's size as a bundle's directory gives it. */
  sizeOf?(name: string): number;
  /** A part's header and the size of its entry, without reading the rest. */
  peek?(name: string): Promise<{ header: Uint8Array; size: number }>;
  close(): Promise<void>;
}

/** Takes the parts of a bundle in any order, and then their index. It may hold on to the bytes. */
export interface Sink {
  add(part: PartSummary, bytes: Uint8Array): Promise<void>;
  end(index: TraceIndex): Promise<void>;
}

// What the page asks of `serveTrace`, and gets. The page imports these types, so this file imports nothing.

/** A frame's number, or -1 for the set-up. */
export type Section = number;

export interface Overview {
  readonly name: string;
  readonly facts: readonly (readonly [string, readonly string[]])[];
  readonly callsByName: Readonly<Record<string, number>>;
  readonly calls: number;
  /** The set-up if there is one, the frames, and the calls after the last frame if there are any. */
  readonly sections: readonly Section[];
  /** The first and last whole frame. */
  readonly frames: { readonly first: number | null; readonly last: number | null };
  /** Whether pictures may be made by replaying. */
  readonly replays: boolean;
}

/** One line of `/api/plot`: the next sections' totals. */
export interface PlotPiece {
  readonly calls: readonly number[];
  readonly bytes: readonly number[];
}

/** The outline of a section's tree. A long section has several pages. The arrays have an entry for each row. */
export interface RowPage {
  readonly page: number;
  readonly more: boolean;
  readonly depths: readonly number[];
  /** Indexes into `names`. */
  readonly kinds: readonly number[];
  readonly names: readonly string[];
  /** The row of the call that was asked for. */
  readonly found?: number;
}

export interface Row {
  /** What `--state` and `export images --at` take. An added call has none. */
  readonly address: string | null;
  readonly thread: number | null;
  /** The call as a dump prints it, from its name on. */
  readonly text: string;
}

/** One line of `/api/find` or `/api/messages`. `ordinal` counts the calls of the section from 0. */
export interface Hit {
  readonly section: Section;
  readonly ordinal: number;
  readonly number: number | null;
  readonly text: string;
  /** It is the call that returns the object which was asked for. */
  readonly creates?: boolean;
}

export interface Message {
  readonly level: string;
  readonly text: string;
  readonly section?: Section;
  readonly number?: number | null;
}

export interface ShaderEntry {
  readonly index: number;
  readonly id: number;
  readonly fileName: string;
  readonly size: number;
}

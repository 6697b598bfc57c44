import type { TraceInfo } from '@pvrcbn/format';

/** A finished trace: a bundle, or a parts folder if `bundleParts` is off. */
export interface RecordedTrace {
  readonly path: string;
  readonly info: TraceInfo;
}

/** What happens while programs are recorded. `program` comes from the recorder, so treat it as untrusted text. */
export type RecordingEvent =
  | { readonly type: 'started'; readonly program: string; readonly path: string }
  | ({ readonly type: 'written' } & RecordedTrace)
  | { readonly type: 'warning'; readonly message: string }
  /** One recording has failed. Its program, and all other recordings, go on. */
  | { readonly type: 'failure'; readonly message: string };

export type Report = (event: RecordingEvent) => void;

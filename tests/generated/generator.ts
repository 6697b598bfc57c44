import type { RecorderOptions } from '@pvrcbn/native-capture/node';
import type fc from 'fast-check';

/** One process that runs a batch of independent programs side by side, frame by frame. */
export interface Launch {
  /** It writes what the programs read back to the file that `READ_BACKS` names, in lines that never vary. */
  readonly command: string[];
  /** For the program and for the player. */
  readonly env?: Record<string, string>;
  /** For the program alone. */
  readonly programEnv?: Record<string, string>;
  readonly recorder?: RecorderOptions;
  /** The frames that the cuts keep. */
  readonly range: { readonly first: number; readonly last: number };
  /** The fewest read-backs and frame grabs that a replay of the range may compare. */
  readonly checks: number;
  readonly keepUnused?: boolean;
  /** Matches the warnings that are no fault. */
  readonly allowed?: RegExp;
}

/** What `tests/generated/API/generator.ts` exports as `generator`. */
export interface Generator<Program = unknown> {
  readonly api: 'vulkan' | 'gles' | 'opencl';
  /** Valid programs, which stay valid as they shrink. */
  readonly programs: fc.Arbitrary<Program>;
  /** How many share one process and one trace. */
  readonly batchSize: number;
  /**
   * Writes the batch's input into `folder`. `variant` is the batch's number, and stays the same while a failure is
   * narrowed down. It may choose what the programs have to share, such as the driver or the range.
   */
  launch(programs: readonly Program[], folder: string, variant: number): Launch | Promise<Launch>;
  describe(program: Program, variant: number): string;
}

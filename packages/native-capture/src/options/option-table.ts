export interface Option {
  /** In a configuration file, under `recording`. */
  readonly path: string;
  /** After `PVRCARBON_`. */
  readonly variable: string;
  readonly type: 'boolean' | 'count' | 'text' | 'frames' | 'choice';
  readonly default?: boolean | number | string;
  readonly choices?: readonly string[];
  /** The largest value of a count. */
  readonly most?: number;
  readonly help: string;
}

/** Every option of the recorder. The zod schema, the native parser and the docs all come from this table. */
export const OPTIONS = [
  {
    path: 'filename',
    variable: 'filename',
    type: 'text',
    help: 'The trace to write. By default it is named after the program, in the working directory.',
  },
  {
    path: 'flushBehaviour',
    variable: 'flush_behaviour',
    type: 'count',
    default: 0,
    most: 5,
    help: 'When to wait for the disk: 0 and 1 never, 2 before each driver call, 3 after it, 4 both, 5 after each frame.',
  },
  {
    path: 'memoryTracking.enable',
    variable: 'memory_tracking_enable',
    type: 'boolean',
    default: true,
    help: 'Find writes to mapped memory. When off, only flushed and unmapped ranges are recorded.',
  },
  {
    path: 'memoryTracking.mode',
    variable: 'memory_tracking_mode',
    type: 'choice',
    choices: ['page_guard', 'compare', 'write_watch'],
    help: 'How writes are found. By default the cheapest method is chosen for each mapping.',
  },
  {
    path: 'pageGuard.sync',
    variable: 'page_guard_sync',
    type: 'choice',
    choices: ['read', 'r', 'write', 'w', 'read_write', 'rw', 'disable'],
    default: 'read_write',
    help: "Which first accesses to a guarded page bring in the device's writes.",
  },
  {
    path: 'pageGuard.align_memory',
    variable: 'page_guard_align_memory',
    type: 'boolean',
    default: false,
    help: 'Under `page_guard`, report page alignment for buffers and images, so that no two share a page.',
  },
] as const satisfies readonly Option[];

import { resolve } from 'node:path';
import { parseFrameSpec } from '@pvrcbn/framespec';
import type { RecorderOptions } from '@pvrcbn/native-capture/node';
import { z } from 'zod';
import type { TestCase } from './corpus.js';

const frameSpec = z.string().superRefine((text, context) => {
  try {
    parseFrameSpec(text);
  } catch (error) {
    context.addIssue((error as Error).message);
  }
});

const settings = z
  .strictObject({
    cwd: z.string(),
    env: z.record(z.string(), z.string()),
    // The recorder checks these itself.
    recorder: z.custom<RecorderOptions>((value) => typeof value === 'object' && value !== null),
    status: z.int().min(0).max(255),
    shown: z.string(),
    trim: z.union([frameSpec, z.literal(false)]),
    bake: z.boolean(),
    export: z.boolean(),
    validate: z.boolean(),
    timeout: z.number().positive(),
  })
  .partial();

const entry = settings
  .extend({
    name: z.string().min(1).optional(),
    command: z.array(z.string()).min(1).optional(),
    trace: z.string().optional(),
  })
  .refine(({ command, trace }) => !command !== !trace, 'a case needs either "command" or "trace"')
  .refine(
    ({ trace, cwd, recorder, status }) => !trace || (cwd ?? recorder ?? status) === undefined,
    '"cwd", "recorder" and "status" are for a command, and mean nothing for a trace',
  );

const corpus = z.strictObject({ defaults: settings.optional(), cases: z.array(entry) });

export function casesOfJson(text: string, folder: string): TestCase[] {
  const parsed = corpus.safeParse(JSON.parse(text));
  if (!parsed.success) throw new Error(z.prettifyError(parsed.error));
  const { defaults = {}, cases } = parsed.data;
  return cases.map((own) => {
    const { name, command, trace, cwd = '.', shown, ...rest } = { ...defaults, ...own };
    return {
      ...rest,
      name: name ?? trace ?? command?.join(' ') ?? '',
      command,
      trace: trace && resolve(folder, trace),
      cwd: resolve(folder, cwd),
      shown: shown && (shown.startsWith('{work}') ? shown : resolve(folder, shown)),
      env: { ...defaults.env, ...own.env },
    };
  });
}

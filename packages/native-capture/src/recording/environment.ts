import { mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { nativeFile } from '../native-files.js';
import { type RecorderOptions, variablesOf } from '../options/recorder-options.js';
import { absolutePattern } from './output-path.js';

const LIBRARY = 'libcarbon-recorder.so';
const LAYER = 'VK_LAYER_CARBON_recorder';

export interface EnvironmentOptions {
  /** The trace to write, relative to our working directory. It overrules `filename`, and takes its placeholders. */
  readonly output?: string;
  /** These overrule `PVRCARBON_*` variables and the configuration file. */
  readonly options?: RecorderOptions;
  /** The path of a configuration file, or its JSON text. */
  readonly config?: string;
  /** The variables to build on. By default, this process's. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** The loaders split their lists at these characters and have no way to escape them, so such a folder gets a link. */
function listable(folder: string): string {
  if (!/[\s:;$]/.test(folder)) return folder;
  // Few folders need it, and loading it would delay the start of every recording.
  const { createHash }: typeof import('node:crypto') = createRequire(import.meta.url)('node:crypto');
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const link = join(cache, 'carbon', createHash('sha256').update(folder).digest('hex').slice(0, 16));
  if (/[\s:;$]/.test(link))
    throw new Error(`${folder} cannot be preloaded: set XDG_CACHE_HOME to a path with no space or colon`);
  mkdirSync(dirname(link), { recursive: true });
  try {
    symlinkSync(folder, link);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  return link;
}

/** Puts `entry` first, where the program's calls arrive before any other library changes them. */
function prepend(entry: string, list = '', separators = /:/): string {
  const others = list.split(separators).filter((each) => each && each !== entry);
  // A sanitizer's runtime refuses to start unless it is the very first.
  const first = /(^|\/)lib(clang_rt\.)?[at]san[^/]*$/.test(others[0] ?? '') ? others.splice(0, 1) : [];
  return [...first, entry, ...others].join(':');
}

/** The variables that turn the recorder on. Libraries and layers that `env` names already stay in its lists. */
export function recorderEnvironment({
  output,
  options = {},
  config,
  env = process.env,
}: EnvironmentOptions = {}): Record<string, string> {
  const folder = listable(dirname(nativeFile(LIBRARY)));
  const variables = variablesOf(options);
  if (output) variables.PVRCARBON_filename = absolutePattern(output);
  if (config) variables.PVRCARBON_config = config.startsWith('{') ? config : resolve(config);
  if (options.api !== 'vulkan') variables.LD_PRELOAD = prepend(join(folder, LIBRARY), env.LD_PRELOAD, /[: ]/);
  if (!options.api || options.api === 'vulkan') {
    // The loader ignores the added path once the whole path is set.
    const path = env.VK_LAYER_PATH ? 'VK_LAYER_PATH' : 'VK_ADD_LAYER_PATH';
    variables[path] = prepend(join(folder, 'layer'), env[path]);
    // Only an implicit layer can hide an instance extension, and the loader looks for those in these folders.
    variables.XDG_CONFIG_DIRS = prepend(join(folder, 'layer'), env.XDG_CONFIG_DIRS || '/etc/xdg');
    variables.VK_INSTANCE_LAYERS = prepend(LAYER, env.VK_INSTANCE_LAYERS);
  }
  return variables;
}

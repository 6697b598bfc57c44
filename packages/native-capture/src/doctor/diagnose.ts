import { execFile } from 'node:child_process';
import { nativeFile } from '../native-files.js';
import { recorderEnvironment } from '../recording/environment.js';

/** What this machine has, or lacks, of one thing that Carbon can use. */
export interface Diagnosis {
  readonly subject: string;
  readonly ok: boolean;
  /** What was found, or why nothing was. */
  readonly details: readonly string[];
  /** Set when something is lacking. */
  readonly fix?: string;
}

export interface Diagnoses {
  /** The recorder and player are built, and at least one API has a device. */
  readonly usable: boolean;
  readonly findings: readonly Diagnosis[];
}

const PATIENCE_SECONDS = 20;
const NATIVE_FILES = ['libcarbon-recorder.so', 'libcarbon-player.so', 'carbon-player', 'carbon-probe'];

const DRIVERS = [
  ['Vulkan', 'vulkan', 'mesa-vulkan-drivers'],
  ['OpenGL ES', 'gles', 'libegl-mesa0 libgl1-mesa-dri libgles2'],
  ['OpenCL', 'opencl', 'pocl-opencl-icd'],
];

function findNativeFiles(): Diagnosis {
  const subject = 'Recorder and player';
  try {
    return { subject, ok: true, details: NATIVE_FILES.map(nativeFile).slice(0, 1) };
  } catch (error) {
    const fix = 'without them, Carbon can still read, trim and transform traces';
    return { subject, ok: false, details: [(error as Error).message], fix };
  }
}

function probe(
  subject: string,
  args: string[],
  fix: string,
  options: { signal?: AbortSignal; env?: NodeJS.ProcessEnv },
): Promise<Diagnosis> {
  const limits = { timeout: PATIENCE_SECONDS * 1000, killSignal: 'SIGKILL' } as const;
  return new Promise((resolve) => {
    execFile(nativeFile('carbon-probe'), args, { ...options, ...limits }, (error, stdout, stderr) => {
      const details = stdout.split('\n').filter(Boolean);
      if (!error) return resolve({ subject, ok: true, details });
      if (error.killed) details.push(`there was no answer in ${PATIENCE_SECONDS} s`);
      else if (error.signal) details.push(`the try ended with ${error.signal}`);
      else if (details.length === 0) details.push(stderr.trim() || error.message);
      resolve({ subject, ok: false, details, fix });
    });
  });
}

function probeLayers(signal?: AbortSignal): Promise<Diagnosis>[] {
  const env = { ...process.env, ...recorderEnvironment({ options: { enable: false, api: 'vulkan' } }) };
  return [
    probe(
      'Recorder layer',
      ['vulkan', 'VK_LAYER_CARBON_recorder'],
      'run `npm run setup` to rebuild it for this machine',
      { signal, env },
    ),
    probe(
      'Validation layer',
      ['vulkan', 'VK_LAYER_KHRONOS_validation'],
      'for `replay --validate`, install vulkan-validationlayers',
      { signal },
    ),
  ];
}

function probeDisplays(signal?: AbortSignal): (Diagnosis | Promise<Diagnosis>)[] {
  const fix = 'record under `xvfb-run -a` (from the package xvfb); `replay --offscreen` needs no display';
  const named = Object.entries({ x11: process.env.DISPLAY, wayland: process.env.WAYLAND_DISPLAY });
  const tries = named.flatMap(([kind, name]) => (name ? [probe('Display', [kind, name], fix, { signal })] : []));
  if (tries.length > 0) return tries;
  return [{ subject: 'Display', ok: false, details: ['neither DISPLAY nor WAYLAND_DISPLAY is set'], fix }];
}

/** Tries the drivers, layers, display and memory tracking of this machine. */
export async function diagnose({ signal }: { readonly signal?: AbortSignal } = {}): Promise<Diagnoses> {
  const native = findNativeFiles();
  if (!native.ok) return { usable: false, findings: [native] };
  const drivers = await Promise.all(
    DRIVERS.map(([subject, api, packages]) =>
      probe(subject, [api], `install your GPU's driver, or for a software one: ${packages}`, { signal }),
    ),
  );
  const others = await Promise.all([
    ...(drivers[0].ok ? probeLayers(signal) : []),
    ...probeDisplays(signal),
    { subject: 'Tracking: compare, page_guard', ok: true, details: ['available on any Linux'] },
    probe(
      'Tracking: write_watch',
      ['write-watch'],
      'use Linux 6.7 or later, and let a container call userfaultfd; until then large mappings record more slowly',
      { signal },
    ),
  ]);
  signal?.throwIfAborted();
  return { usable: drivers.some(({ ok }) => ok), findings: [native, ...drivers, ...others] };
}

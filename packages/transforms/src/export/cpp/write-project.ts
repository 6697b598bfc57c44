import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Call, type Trace, TraceError, UsageError } from '@pvrcbn/format';
import { supportFiles } from '@pvrcbn/native-capture/internal/cpp';
import { ApiHeader } from './api-header.js';
import { DataFile } from './data-file.js';
import type { Dialect } from './dialect.js';
import type { CppExport, ExportCppOptions } from './export-cpp.js';
import { FrameFunctions } from './frame-functions.js';
import { cmakeLists, frameList } from './project-files.js';
import { SourceFiles } from './source-files.js';
import type { Destination } from './value-printer.js';

/** Their tables are large, so each is loaded only for a trace that uses it. */
const DIALECTS: Readonly<Record<string, () => Promise<new (destination: Destination) => Dialect>>> = {
  vulkan: async () => (await import('./vulkan-dialect.js')).VulkanDialect,
  gles: async () => (await import('./gles-dialect.js')).GlesDialect,
  opencl: async () => (await import('./opencl-dialect.js')).OpenClDialect,
};

/** Commands that hand something back to a tool of Carbon's. */
const FOR_TOOLS = /^carbon\w*(Fetch|Timestamp)/;

async function dialectsOf(trace: Trace, destination: Destination): Promise<Map<string, Dialect>> {
  const dialects = new Map<string, Dialect>();
  // The calls of the API `carbon` are notes, such as frame grabs.
  for (const api of trace.info.apis.filter((name) => name !== 'carbon')) {
    if (!Object.hasOwn(DIALECTS, api)) throw new UsageError(`the trace has calls of ${api}, which cannot be exported`);
    dialects.set(api, new (await DIALECTS[api]())(destination));
  }
  return dialects;
}

function statementsOf(dialect: Dialect, call: Call): string[] {
  try {
    return dialect.write(call);
  } catch (error) {
    const cause = error instanceof TraceError ? error.message : 'its arguments are not those of the API';
    throw new TraceError(`cannot export call ${call.number ?? '(added)'} (${call.name}): ${cause}`, { cause: error });
  }
}

/** The files that do not depend on the calls, by path. */
function supportFor(label: string, apis: readonly string[]): Map<string, string> {
  const unused = Object.keys(DIALECTS).filter((api) => !apis.includes(api));
  const labelled = (text: string): string => text.replace(/(?<![A-Z]_)LABEL/g, label);
  return new Map(
    Object.entries(supportFiles())
      .filter(([name]) => !unused.some((api) => name.startsWith(api)))
      .map(([name, text]) => [labelled(/^(main|replay_)/.test(name) ? name : `support/${name}`), labelled(text)]),
  );
}

/** Writes the whole project into an empty folder. */
export async function writeProject(
  trace: Trace,
  folder: string,
  { label, fileSize, signal, onProgress }: ExportCppOptions & { label: string; fileSize: number },
): Promise<CppExport> {
  const header = new ApiHeader();
  const files = new SourceFiles(folder, label, fileSize, (text) => header.scan(text));
  const data = new DataFile(join(folder, `${label}.data.gz`));
  const warnings = new Set(trace.info.loss?.causes.map((cause) => `the trace ends early: ${cause}`));
  const dialects = await dialectsOf(trace, {
    data,
    declare: (name, type) => files.declare(name, type),
    warn: (text) => warnings.add(text),
  });
  for (const { inC } of dialects.values()) header.offer(inC.definitions);

  const functions = new FrameFunctions(files, trace.info.frames.count);
  let done = 0;
  for await (const batch of trace.calls().batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      await functions.enter(call);
      const dialect = dialects.get(call.signature.api);
      if (FOR_TOOLS.test(call.name)) warnings.add(`${call.name} is left out, since it serves only Carbon's own tools`);
      if (!dialect || FOR_TOOLS.test(call.name)) continue;
      await data.prepare(call.args);
      await files.add(statementsOf(dialect, call), dialect.header ?? `${call.signature.api}-support.h`);
    }
    done += batch.length;
    onProgress?.(done, trace.info.calls);
  }
  await functions.close();
  await data.flush();

  const texts = supportFor(label, [...dialects.keys()]);
  for (const text of texts.values()) header.scan(text);
  const { frames } = functions;
  const support = [...texts.keys()].filter((path) => /^support.*cpp$/.test(path));
  const project = { label, frames, dataSize: data.size, sources: [`replay_${label}.cpp`, ...files.names], support };
  texts
    .set('support/api.h', header.text(label))
    .set(`replay_${label}.cpp`, frameList(project))
    .set('CMakeLists.txt', cmakeLists(project));
  await mkdir(join(folder, 'support'));
  for (const [path, text] of texts) await writeFile(join(folder, path), text);
  return { label, frames: frames.length, sources: files.names, warnings: [...warnings] };
}

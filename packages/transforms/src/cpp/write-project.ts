import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Call, type Trace, TraceError, UsageError } from '@pvrcbn/format';
import { supportFiles } from '@pvrcbn/native-capture/cpp';
import { ApiHeader } from './api-header.js';
import { DataFile } from './data-file.js';
import type { Dialect } from './dialect.js';
import type { CppExport, ExportCppOptions } from './export-cpp.js';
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
const FOR_TOOLS = /^carbon\w*(Fetch|Show|Timestamp)/;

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

/** Writes the whole project into an empty folder. */
export async function writeProject(
  trace: Trace,
  folder: string,
  label: string,
  { fileSize = 256 << 10, signal, onProgress }: ExportCppOptions,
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

  const frames: { number: number; name: string }[] = [];
  const passes = new Map<number, number>();
  let [done, isOpen, finishing] = [0, true, false];
  async function beginFunction({ frame: number }: Call): Promise<void> {
    await files.end();
    finishing = frames.length >= trace.info.frames.count;
    // A loop plays a frame more than once.
    const pass = passes.set(number, (passes.get(number) ?? 0) + 1).get(number);
    const name = finishing ? 'finish' : `frame${number}${pass === 1 ? '' : `Pass${pass}`}`;
    if (!finishing) frames.push({ number, name });
    files.begin(name);
  }

  files.begin('rebuildState');
  for await (const batch of trace.calls().batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      // A loop's set-up calls go with the frame before them.
      if (!call.setup && !finishing && (!isOpen || !frames.length)) await beginFunction(call);
      if (!call.setup) isOpen = !call.endsFrame;
      const dialect = dialects.get(call.signature.api);
      if (FOR_TOOLS.test(call.name)) warnings.add(`${call.name} is left out, since it serves only Carbon's own tools`);
      if (!dialect || FOR_TOOLS.test(call.name)) continue;
      await data.prepare(call.args);
      await files.add(statementsOf(dialect, call), `${call.signature.api}-support.h`);
    }
    done += batch.length;
    onProgress?.(done, trace.info.calls);
  }
  if (!finishing) {
    await files.end();
    files.begin('finish');
  }
  await files.end();
  await files.close();
  await data.flush();

  const texts = new Map<string, string>();
  for (const [name, text] of Object.entries(supportFiles())) {
    const [api] = name.split('-');
    if (api in DIALECTS && !dialects.has(api)) continue;
    header.scan(text);
    const path = /^(main|replay_)/.test(name) ? name : `support/${name}`;
    texts.set(path.replace('LABEL', label), text.replace(/(?<![A-Z]_)LABEL/g, label));
  }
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

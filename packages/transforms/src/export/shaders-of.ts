import type { Call, CallStream } from '@pvrcbn/format';
import { encodeText } from '@pvrcbn/format/internal/calls';
import type { OpenClCall } from '@pvrcbn/native-capture/opencl';
import { entryPointsOf, readModule } from '../core/spirv/module.js';
import { holdsShaders, mapShaders as mapVulkanShaders } from '../model/vulkan/map-shaders.js';
import { mapShaders as mapGlesShaders } from '../transforms/experiments/gles/map-shaders.js';

export interface Shader {
  /** The object that holds the code. `replaceShader` takes it. */
  readonly id: number;
  readonly api: string;
  readonly language: 'spirv' | 'glsl' | 'opencl-c' | 'binary';
  /** Such as `vert` or `frag`. Null if the code has several stages, or does not say. */
  readonly stage: string | null;
  /** Such as `frag.spv`. */
  readonly extension: string;
  readonly bytes: Uint8Array;
  /** The call that gave the code. */
  readonly call: Call;
}

type Code = Pick<Shader, 'id' | 'language' | 'stage' | 'bytes'>;

const SUFFIXES = { spirv: 'spv', glsl: '', 'opencl-c': 'cl', binary: 'bin' };

function compiled(id: number, bytes: Uint8Array): Code {
  const module = readModule(bytes);
  const stages = [...new Set(module ? entryPointsOf(module).map(({ stage }) => stage) : [])];
  return { id, bytes, language: module ? 'spirv' : 'binary', stage: stages.length === 1 ? stages[0] : null };
}

async function openClCode(call: OpenClCall): Promise<Code[]> {
  if (call.name === 'clCreateProgramWithSource') {
    return [
      { id: call.result, language: 'opencl-c', stage: null, bytes: encodeText(call.args.strings?.join('') ?? '') },
    ];
  }
  const all =
    call.name === 'clCreateProgramWithIL'
      ? [call.args.il]
      : call.name === 'clCreateProgramWithBinary'
        ? call.args.binaries
        : [];
  return Promise.all(
    (all ?? []).flatMap((data) => data?.read().then((bytes) => compiled(Number(call.result), bytes)) ?? []),
  );
}

/**
 * Every shader and OpenCL program that the calls give to a driver, in order.
 *
 * @example
 * for await (const { id, extension, bytes } of shadersOf(trace.calls())) await writeFile(`${id}.${extension}`, bytes);
 */
export async function* shadersOf(
  calls: CallStream,
  { signal }: { readonly signal?: AbortSignal } = {},
): AsyncGenerator<Shader> {
  const found: Code[] = [];
  const readGles = mapGlesShaders(
    ({ id, stage, source }) => void found.push({ id, stage, language: 'glsl', bytes: encodeText(source) }),
  );
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      const { api } = call.signature;
      if (holdsShaders(call)) await mapVulkanShaders(call, ({ id, bytes }) => void found.push(compiled(id, bytes)));
      else if (call.name.startsWith('clCreateProgram')) found.push(...(await openClCode(call as OpenClCall)));
      else if (api === 'gles') readGles(call);
      if (!found.length) continue;
      for (const code of found.splice(0)) {
        const extension = [code.stage, SUFFIXES[code.language]].filter(Boolean).join('.');
        if (code.id) yield { ...code, api, extension, call: call.at() };
      }
    }
  }
}

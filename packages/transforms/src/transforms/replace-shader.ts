import { UsageError } from '@pvrcbn/format';
import { decodeText, encodeText } from '@pvrcbn/format/internal/calls';
import type { Transform } from '../core/transform.js';
import { experiment } from './experiments/experiment.js';
import { mapShaders } from './experiments/gles/map-shaders.js';
import { openClReplaceShader } from './experiments/opencl/replace-shader.js';
import { vulkanReplaceShader } from './experiments/vulkan/replace-shader.js';

export interface ReplaceShaderOptions {
  /** The id in the name that `carbon export shaders` gives the shader's file. */
  readonly shader: number;
  /** SPIR-V for Vulkan, and source text for OpenGL ES and OpenCL. */
  readonly code: Uint8Array | string;
}

/**
 * Puts other code in the place of one shader, or of one OpenCL program.
 *
 * @example
 * replaceShader({ shader: 31, code: await readFile('red.spv') });
 */
export function replaceShader({ shader, code }: ReplaceShaderOptions): Transform {
  const bytes = typeof code === 'string' ? encodeText(code) : code;
  const source = (): string => {
    if (bytes.includes(0)) throw new UsageError(`shader ${shader} is source text, but its replacement is binary`);
    return decodeText(bytes).replace(/^\ufeff/, '');
  };
  return experiment(
    'replaceShader',
    {
      vulkan: () => vulkanReplaceShader(shader, bytes),
      gles: () => mapShaders(({ id }) => (id === shader ? source() : undefined)),
      opencl: (context) => openClReplaceShader(context, shader, source),
    },
    () => {
      throw new UsageError(`the trace has no shader ${shader} to replace: \`carbon export shaders\` gives their ids`);
    },
  );
}

import type { Call } from '@pvrcbn/format';
import { GL } from '@pvrcbn/native-capture/gles';
import { succeeded } from '../../../model/gles/calls.js';

export interface ShaderSource {
  /** The shader, or the program if one call makes both. */
  readonly id: number;
  /** The file extension that glslang gives the stage, such as `frag`. */
  readonly stage: string;
  readonly source: string;
}

const STAGES = new Map([
  [GL.GL_VERTEX_SHADER, 'vert'],
  [GL.GL_TESS_CONTROL_SHADER, 'tesc'],
  [GL.GL_TESS_EVALUATION_SHADER, 'tese'],
  [GL.GL_GEOMETRY_SHADER, 'geom'],
  [GL.GL_FRAGMENT_SHADER, 'frag'],
  [GL.GL_COMPUTE_SHADER, 'comp'],
]);

/** Passes each shader's source through `edit`, which returns new text, or undefined to keep it. */
export function mapShaders(edit: (shader: ShaderSource) => string | undefined): (call: Call) => Call | undefined {
  const types = new Map<number, number>();
  const replace = (call: Call, key: string, id: number, type = 0): Call | undefined => {
    const source = ((call.args[key] ?? []) as readonly string[]).join('');
    const text = edit({ id, stage: STAGES.get(type) ?? 'shader', source });
    return text === undefined ? undefined : call.with({ count: 1, [key]: [text] });
  };
  return (given) => {
    const call = given.name.includes('Shader') ? succeeded(given) : undefined;
    if (call?.name === 'glCreateShader') types.set(call.result, call.args.type);
    if (call?.name === 'glShaderSource') return replace(given, 'string', call.args.shader, types.get(call.args.shader));
    return call?.name === 'glCreateShaderProgramv' ? replace(given, 'strings', call.result, call.args.type) : undefined;
  };
}

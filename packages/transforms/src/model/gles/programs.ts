import { GL, type GLProgramInterface, type GlesCall } from '@pvrcbn/native-capture/gles';
import type { Context } from './contexts.js';
import { storageWrites } from './storage-blocks.js';

const GRAPHICS_STAGES = [
  GL.GL_VERTEX_SHADER_BIT,
  GL.GL_TESS_CONTROL_SHADER_BIT,
  GL.GL_TESS_EVALUATION_SHADER_BIT,
  GL.GL_GEOMETRY_SHADER_BIT,
  GL.GL_FRAGMENT_SHADER_BIT,
];
export const STAGES = [...GRAPHICS_STAGES, GL.GL_COMPUTE_SHADER_BIT];

/** The result of one link, with the units and bindings that have been set since. */
export interface Executable {
  readonly linked: GLProgramInterface;
  readonly shaders: readonly number[];
  /** Each element of a sampler or image uniform, by location. */
  readonly units: ReadonlyMap<number, { readonly type: number; unit: number }>;
  /** The binding of each uniform block. */
  readonly blockBindings: number[];
  writesStorage(binding: number): boolean;
}

interface Shader {
  source?: string;
  /** The text that it was last compiled from. */
  compiled?: string;
}

/** Follows programs and program pipelines, and where their shaders find their resources. */
export class Programs {
  readonly #shaders = new Map<number, Shader>();
  readonly #attached = new Map<number, Map<number, Shader>>();
  readonly #executables = new Map<number, Executable>();
  /** By program pipeline, then by stage. Stage 0 is the active program. */
  readonly #pipelines = new Map<number, Map<number, number>>();

  forget(id: number): void {
    for (const map of [this.#shaders, this.#attached, this.#executables, this.#pipelines]) map.delete(id);
  }

  inPipeline(program: number): boolean {
    return [...this.#pipelines.values()].some((stages) => [...stages.values()].includes(program));
  }

  /** Those that a draw, or a dispatch, runs in a context. */
  executables({ program, pipeline }: Context, compute: boolean): Executable[] {
    const stages = this.#pipelines.get(pipeline);
    const ids = program
      ? [program]
      : (compute ? [GL.GL_COMPUTE_SHADER_BIT] : GRAPHICS_STAGES).map((bit) => stages?.get(bit) ?? 0);
    return [...new Set(ids)].flatMap((id) => this.#executables.get(id) ?? []);
  }

  run(call: GlesCall, context: Context): void {
    switch (call.name) {
      case 'glShaderSource':
        this.#shader(call.args.shader).source = call.args.string?.join('');
        break;
      case 'glCompileShader':
        this.#shader(call.args.shader).compiled = this.#shader(call.args.shader).source;
        break;
      case 'glShaderBinary':
        for (const id of call.args.shaders ?? []) this.#shader(id).compiled = undefined;
        break;
      case 'glAttachShader': {
        const { program, shader } = call.args;
        this.#attached.set(program, (this.#attached.get(program) ?? new Map()).set(shader, this.#shader(shader)));
        break;
      }
      case 'glDetachShader':
        this.#attached.get(call.args.program)?.delete(call.args.shader);
        break;
      case 'glLinkProgram':
        this.#link(call.args.program, call.args.linked, this.#attached.get(call.args.program) ?? new Map());
        break;
      case 'glProgramBinary':
        this.#link(call.args.program, call.args.linked, new Map([[call.args.program, {}]]));
        break;
      case 'glCreateShaderProgramv':
        this.#link(call.result, call.args.linked, new Map([[call.result, { compiled: call.args.strings?.join('') }]]));
        break;
      case 'glUseProgramStages': {
        const bits = STAGES.filter((bit) => bit & call.args.stages);
        this.#setStages(call.args.pipeline, bits, call.args.program);
        break;
      }
      case 'glActiveShaderProgram':
        this.#setStages(call.args.pipeline, [0], call.args.program);
        break;
      case 'glUniformBlockBinding': {
        const bindings = this.#executables.get(call.args.program)?.blockBindings ?? [];
        if (call.args.uniformBlockIndex in bindings)
          bindings[call.args.uniformBlockIndex] = call.args.uniformBlockBinding;
        break;
      }
      case 'glUniform1i':
      case 'glUniform1iv':
        this.#setUnits(context.program || this.#pipelines.get(context.pipeline)?.get(0), call.args);
        break;
      case 'glProgramUniform1i':
      case 'glProgramUniform1iv':
        this.#setUnits(call.args.program, call.args);
        break;
    }
  }

  #shader(id: number): Shader {
    const shader = this.#shaders.get(id) ?? {};
    this.#shaders.set(id, shader);
    return shader;
  }

  #setStages(pipeline: number, bits: readonly number[], program: number): void {
    const stages = this.#pipelines.get(pipeline) ?? new Map<number, number>();
    for (const bit of bits) stages.set(bit, program);
    this.#pipelines.set(pipeline, stages);
  }

  #setUnits(program = 0, args: { location: number; v0?: number; value?: readonly number[] | null }): void {
    const executable = this.#executables.get(program);
    if (!executable?.units.has(args.location)) return;
    // The elements of an array need not have locations in a row.
    const locations =
      executable.linked.uniforms?.find((each) => each.locations?.includes(args.location))?.locations ?? [];
    for (const [at, unit] of (args.value ?? [args.v0 ?? 0]).entries()) {
      const element = executable.units.get(locations[locations.indexOf(args.location) + at]);
      if (element) element.unit = unit;
    }
  }

  /** After a link that fails, the old executable stays in use. */
  #link(program: number, linked: GLProgramInterface | null, shaders: ReadonlyMap<number, Shader>): void {
    if (!linked) return;
    const units = (linked.uniforms ?? []).flatMap(({ type, locations, units }) =>
      units ? (locations ?? []).map((location, at) => [location, { type, unit: units[at] ?? 0 }] as const) : [],
    );
    this.#executables.set(program, {
      linked,
      shaders: [...shaders.keys()],
      units: new Map(units),
      blockBindings: linked.uniformBlocks?.map(({ binding }) => binding) ?? [],
      writesStorage: storageWrites(
        linked.storageBindings ? Array.from(shaders.values(), ({ compiled }) => compiled) : [],
      ),
    });
  }
}

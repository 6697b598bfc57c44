import { GL, type GLProgramInterface, type GlesCall } from '@pvrcbn/native-capture/gles';
import type { Context } from './contexts.js';

let targets: Map<number, number> | undefined;

/** From a sampler's type, such as `GL_INT_SAMPLER_2D_ARRAY`, to the texture target that it reads. */
function targetOf(type: number): number | undefined {
  const constants: Readonly<Record<string, unknown>> = GL;
  targets ??= new Map(
    Object.entries(constants).flatMap(([name, value]) => {
      const shape = /^GL_(?:UNSIGNED_)?(?:INT_)?SAMPLER_(\w+?)(?:_SHADOW)?$/.exec(name)?.[1];
      const target = constants[`GL_TEXTURE_${shape === 'CUBE' ? 'CUBE_MAP' : shape}`];
      return shape && typeof target === 'number' ? [[Number(value), target]] : [];
    }),
  );
  return targets.get(type);
}

/** Follows which texture unit each program's samplers read. */
export class Samplers {
  /** By program, then by location. */
  readonly #programs = new Map<number, Map<number, { target: number; unit: number }>>();
  readonly #stages = new Map<number, Set<number>>();

  run(call: GlesCall, context: Context): void {
    if (call.name === 'glLinkProgram' || call.name === 'glProgramBinary')
      this.#link(call.args.program, call.args.linked);
    else if (call.name === 'glCreateShaderProgramv') this.#link(call.result, call.args.linked);
    else if (call.name === 'glUseProgramStages') {
      this.#stages.set(
        call.args.pipeline,
        (this.#stages.get(call.args.pipeline) ?? new Set<number>()).add(call.args.program),
      );
    } else if (/^gl(Program)?Uniform1iv?$/.test(call.name)) {
      const args = call.args as { program?: number; location: number; v0?: number; value?: readonly number[] | null };
      for (const [at, unit] of (args.value ?? [args.v0 ?? 0]).entries()) {
        const sampler = this.#programs.get(args.program ?? context.program)?.get(args.location + at);
        if (sampler) sampler.unit = unit;
      }
    }
  }

  /** The textures that the context's programs can sample. */
  sampled(context: Context): { unit: number; target: number; texture: number }[] {
    const programs = context.program ? [context.program] : [...(this.#stages.get(context.pipeline) ?? [])];
    return programs
      .flatMap((program) => [...(this.#programs.get(program)?.values() ?? [])])
      .map(({ target, unit }) => ({ unit, target, texture: context.texture(target, unit) }))
      .filter(({ texture }) => texture);
  }

  #link(program: number, linked: GLProgramInterface | null): void {
    const samplers = (linked?.uniforms ?? []).flatMap(({ type, locations, units }) => {
      const target = targetOf(type);
      return target
        ? (locations ?? []).map((location, at) => [location, { target, unit: units?.[at] ?? 0 }] as const)
        : [];
    });
    if (linked) this.#programs.set(program, new Map(samplers));
  }
}

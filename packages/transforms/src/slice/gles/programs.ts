import type { GLProgramInterface, GLUniform } from '@pvrcbn/native-capture/gles';
import { STAGES } from '../../model/gles/programs.js';
import { storageWrites } from '../../model/gles/storage-blocks.js';
import type { Cut } from '../cut.js';
import type { Step } from '../step.js';
import { type Action, type Effect, type Effects, each } from './action.js';
import { Cells } from './cells.js';
import { GlObject } from './gl-object.js';

/** Its `state` is its source and its compilation. */
export class Shader extends GlObject {
  /** The calls that attached it, by program. They keep its name valid after it is deleted. */
  readonly holders = new Map<number, Step>();
  source: string | undefined;
  /** The text that it was last compiled from. */
  compiled: string | undefined;
}

/** The result of one link, with the uniforms that have been set since. */
export class Executable {
  /** By location, or by `block N`. The value is a sampler's unit or a block's binding. */
  readonly uniforms = new Cells<number>();
  /** Its samplers and images. */
  readonly opaque: readonly GLUniform[];
  readonly writesStorage: (binding: number) => boolean;
  /** It may have a geometry or tessellation shader, so what it reads decides how many primitives a draw makes. */
  readonly makesPrimitives: boolean;
  readonly fetchesDepthStencil: boolean;
  /** The names of the images that its text stores to. */
  readonly storedImages: ReadonlySet<string | undefined>;
  readonly #places = new Map<number, { uniform: GLUniform; element: number }>();

  constructor(
    readonly link: Step,
    readonly linked: GLProgramInterface,
    sources: readonly (string | undefined)[],
  ) {
    this.writesStorage = storageWrites(linked.storageBindings ? sources : []);
    const mayHave = (words: RegExp): boolean => sources.some((text) => text === undefined || words.test(text));
    this.makesPrimitives = mayHave(/max_vertices|gl_TessLevel/);
    this.fetchesDepthStencil = mayHave(/gl_LastFrag(Depth|Stencil)ARM/);
    const stores = sources.flatMap((text) => [...(text?.matchAll(/\bimage(?:Store|Atomic\w+)\s*\(\s*(\w+)/g) ?? [])]);
    this.storedImages = new Set(stores.map(([, name]) => name));
    this.opaque = linked.uniforms?.filter(({ units }) => units) ?? [];
    for (const uniform of linked.uniforms ?? []) {
      for (const [element, location] of uniform.locations?.entries() ?? [])
        this.#places.set(location, { uniform, element });
    }
  }

  setUniform(step: Step, { location, count = 1, v0, value }: UniformArguments): void {
    const place = location < 0 ? undefined : this.#places.get(location);
    const locations = place?.uniform.locations;
    if (!place || !locations) return;
    for (let at = 0; at < count && place.element + at < locations.length; at++) {
      this.uniforms.set(locations[place.element + at], step, value?.[at] ?? v0);
    }
  }
}

/** Its `state` is what the next link reads: its shaders, and the names that have been bound. */
export class Program extends GlObject {
  executable: Executable | undefined;
  /** Those that have ever used it. */
  readonly pipelines = new Set<GlObject>();

  override describe(): Record<string, unknown> {
    return { ...super.describe(), uniforms: this.executable?.uniforms.calls() ?? null };
  }

  override restoreSettings(cut: Cut): void {
    super.restoreSettings(cut);
    const { executable } = this;
    if (!executable) return;
    cut.restore(this, executable.link);
    for (const step of executable.uniforms.steps()) cut.restore(executable.link, step);
  }

  override everything(): Step[] {
    const { executable } = this;
    const attached = [...this.state.entries()].flatMap(([, { value }]) => value?.object?.everything() ?? []);
    return [
      ...super.everything(),
      ...attached,
      ...(executable ? [executable.link, ...executable.uniforms.steps()] : []),
    ];
  }
}

interface UniformArguments {
  readonly program?: number;
  readonly location: number;
  readonly count?: number;
  readonly v0?: number;
  readonly value?: readonly number[] | null;
}

function executableOf(action: Action, program: GlObject | undefined): Executable | undefined {
  const executable = program instanceof Program ? program.executable : undefined;
  action.need(executable?.link);
  return executable;
}

/** That of the current program, or those of the bound pipeline. */
export function executablesInUse(action: Action): Executable[] {
  const program = action.bound('program', Program);
  const pipeline = program ? undefined : action.bound('pipeline', GlObject);
  const programs = pipeline ? new Set(STAGES.map((stage) => action.read(pipeline.state, stage)?.object)) : [program];
  return [...programs].flatMap((each) => executableOf(action, each) ?? []);
}

/** @param sources Of a program that is not linked from its attached shaders. */
function link(
  action: Action,
  program: Program | undefined,
  linked: GLProgramInterface | null,
  sources?: (string | undefined)[],
): void {
  if (!program) return;
  action.readAll(program.state);
  const shaders = [...program.state.entries()].flatMap(([, { value }]) =>
    value?.object instanceof Shader ? value.object : [],
  );
  for (const { state } of shaders) action.read(state, 'compiled');
  // After a link that fails, the old executable stays in use.
  if (linked)
    program.executable = new Executable(action.step, linked, sources ?? shaders.map(({ compiled }) => compiled));
}

function beforeLink(action: Action, id: number, key: string): void {
  const program = action.object(id, Program);
  if (program) action.set(program.state, key);
}

/** The effect of every glUniform and glProgramUniform command. */
export const setUniform = ((action: Action, args: UniformArguments): void => {
  let program: GlObject | undefined = args.program
    ? action.object(args.program, Program)
    : action.bound('program', Program);
  const pipeline = program ? undefined : action.bound('pipeline', GlObject);
  if (pipeline) program = action.read(pipeline.state, 'active')?.object;
  executableOf(action, program)?.setUniform(action.step, args);
}) as Effect;

function setInPipeline(action: Action, id: number, keys: readonly (string | number)[], programId: number): void {
  const [pipeline, object] = [action.object(id, GlObject), action.object(programId, Program)];
  executableOf(action, object);
  if (pipeline) object?.pipelines.add(pipeline);
  if (pipeline) for (const key of keys) action.set(pipeline.state, key, { object });
}

export const programEffects: Effects = {
  glCreateShader: (action, _, id) => action.create(id, Shader, 'GLShader'),
  glCreateProgram: (action, _, id) => action.create(id, Program, 'GLProgram'),
  glCreateShaderProgramv: (action, { linked, strings }, id) =>
    link(action, action.create(id, Program, 'GLProgram'), linked, [strings?.join('')]),
  glShaderSource(action, args) {
    const shader = action.object(args.shader, Shader);
    if (!shader) return;
    action.set(shader.state, 'source');
    shader.source = args.string?.join('');
  },
  glCompileShader(action, args) {
    const shader = action.object(args.shader, Shader);
    if (!shader) return;
    action.read(shader.state, 'source');
    action.set(shader.state, 'compiled');
    shader.compiled = shader.source;
  },
  glShaderBinary(action, { shaders }) {
    for (const shader of shaders?.flatMap((id) => action.object(id, Shader) ?? []) ?? []) {
      action.set(shader.state, 'compiled');
      shader.compiled = undefined;
    }
  },
  ...each(['glAttachShader', 'glDetachShader'], (action, args) => {
    const [program, shader] = [action.object(args.program, Program), action.object(args.shader, Shader)];
    if (!program || !shader) return;
    const attaches = action.call.name === 'glAttachShader';
    // A set-up that attached it must also detach it, and one that detaches it must have attached it.
    const attached = shader.holders.get(program.id);
    action.need(attached);
    attached?.need(action.step);
    if (attaches) {
      shader.holders.set(program.id, action.step);
      action.set(program.state, shader.id, { object: shader });
    } else {
      shader.holders.delete(program.id);
      program.state.delete(shader.id);
    }
  }),
  glBindAttribLocation: (action, { program, name }) => beforeLink(action, program, `attribute ${name}`),
  ...each(['glBindFragDataLocationEXT', 'glBindFragDataLocationIndexedEXT'], (action, { program, name }) =>
    beforeLink(action, program, `output ${name}`),
  ),
  glTransformFeedbackVaryings: (action, { program }) => beforeLink(action, program, 'varyings'),
  glProgramParameteri: (action, { program, pname }) => beforeLink(action, program, `parameter ${pname}`),
  glLinkProgram: (action, { program, linked }) => link(action, action.object(program, Program), linked),
  glProgramBinary: (action, { program, linked }) => link(action, action.object(program, Program), linked, [undefined]),
  carbonGlCheckBlocks: (action, { program }) =>
    executableOf(action, action.object(program, Program))?.link.need(action.step),
  glUseProgram(action, { program }) {
    const object = action.object(program, Program);
    executableOf(action, object);
    action.set(action.context.state, 'program', { object });
  },
  glUniformBlockBinding: (action, { program, uniformBlockIndex, uniformBlockBinding }) =>
    executableOf(action, action.object(program, Program))?.uniforms.set(
      `block ${uniformBlockIndex}`,
      action.step,
      uniformBlockBinding,
    ),
  glBindProgramPipeline: (action, { pipeline }) =>
    action.set(action.context.state, 'pipeline', { object: action.object(pipeline, GlObject) }),
  glUseProgramStages: (action, { pipeline, stages, program }) =>
    setInPipeline(
      action,
      pipeline,
      STAGES.filter((stage) => stages & stage),
      program,
    ),
  glActiveShaderProgram: (action, { pipeline, program }) => setInPipeline(action, pipeline, ['active'], program),
};

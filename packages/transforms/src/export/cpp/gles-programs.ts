import type { Call } from '@pvrcbn/format';
import type { GLProgramInterface, GlesCall } from '@pvrcbn/native-capture/gles';
import { assign, invoke, run } from './code.js';
import type { Cases } from './dialect.js';
import { integerLiteral, quoted } from './literals.js';
import { Computed, type Destination, type Fields, type ValuePrinter } from './value-printer.js';

/** Uniform locations and block indices are the linker's choice, so an export asks for them by name. */
export class GlesPrograms {
  /** By program: the variable for each recorded location, and the name of each block. */
  readonly #linked = new Map<number, { locations: Map<number, string>; blocks: readonly string[] }>();
  /** By context. */
  readonly #inUse = new Map<number, number>();
  readonly #pipelines = new Map<number, number>();
  /** By pipeline. */
  readonly #active = new Map<number, number>();

  constructor(
    private readonly print: ValuePrinter,
    private readonly destination: Destination,
    private readonly context: () => number,
    private readonly plain: (call: Call, changes?: Fields) => string,
  ) {}

  /** What stands for the `location` of a glUniform or glProgramUniform. */
  location({ args }: Call): Computed {
    const context = this.context();
    const program = Number(
      args.program ?? (this.#inUse.get(context) || this.#active.get(this.#pipelines.get(context) ?? 0)),
    );
    const variable = this.#linked.get(program)?.locations.get(Number(args.location));
    return new Computed(variable ? this.destination.declare(variable, 'GLint') : '-1');
  }

  #afterLink(id: number, linked: GLProgramInterface | null): string[] {
    if (!linked) return [];
    const program = this.print.handle('GLProgram', id);
    const locations = new Map<number, string>();
    this.#linked.set(id, { locations, blocks: (linked.uniformBlocks ?? []).map(({ name }) => name ?? '') });
    const uniforms = (linked.uniforms ?? []).flatMap(({ name, locations: recorded }) =>
      (recorded ?? []).flatMap((location, at) => {
        if (location < 0) return [];
        const element = at ? `${name?.replace(/\[0\]$/, '')}[${at}]` : (name ?? '');
        const variable = [
          program,
          ...(element.slice(-60).match(/[A-Za-z0-9]+/g) ?? []),
          `at${integerLiteral(location)}`,
        ].join('_');
        locations.set(location, variable);
        return assign(
          this.destination.declare(variable, 'GLint'),
          invoke('glGetUniformLocation', program, quoted(element)),
        );
      }),
    );
    return [run('checkLink', program), ...uniforms];
  }

  #note(table: Map<number, number>, key: number, value: number, call: Call): string {
    table.set(key, value);
    return this.plain(call);
  }

  readonly cases: Cases<GlesCall> = {
    // Vertex arrays outlive programs, so attributes are put where they were.
    glLinkProgram: (call) => [
      ...(call.args.linked?.attributes ?? [])
        .filter(({ location }) => location >= 0)
        .map(({ name, location }) =>
          run(
            'glBindAttribLocation',
            this.print.argument(call, 'program'),
            integerLiteral(location),
            quoted(name ?? ''),
          ),
        ),
      this.plain(call),
      ...this.#afterLink(call.args.program, call.args.linked),
    ],
    glProgramBinary: (call) => [this.plain(call), ...this.#afterLink(call.args.program, call.args.linked)],
    glCreateShaderProgramv: (call) => [this.plain(call), ...this.#afterLink(call.result, call.args.linked)],
    carbonGlCheckBlocks: () => [],
    glUniformBlockBinding: (call) => {
      const name = this.#linked.get(call.args.program)?.blocks[call.args.uniformBlockIndex];
      if (name === undefined) return [];
      return this.plain(call, {
        uniformBlockIndex: new Computed(
          invoke('glGetUniformBlockIndex', this.print.argument(call, 'program'), quoted(name)),
        ),
      });
    },
    glUseProgram: (call) => this.#note(this.#inUse, this.context(), call.args.program, call),
    glBindProgramPipeline: (call) => this.#note(this.#pipelines, this.context(), call.args.pipeline, call),
    glActiveShaderProgram: (call) => this.#note(this.#active, call.args.pipeline, call.args.program, call),
  };
}

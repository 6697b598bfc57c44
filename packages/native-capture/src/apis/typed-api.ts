import { type Call, type CallPlace, createCall, type Input, Schema } from '@pvrcbn/format';

/** From each command's name to the types of its arguments and result. */
export type CommandTypes<Commands> = { [Name in keyof Commands]: { args: unknown; result: unknown } };

/** A call to any of the named commands. Testing its `name` narrows its `args`. */
export type CallTo<Commands extends CommandTypes<Commands>, Name extends keyof Commands = keyof Commands> = {
  [Each in Name & string]: Call<Each, Commands[Each]['args'], Commands[Each]['result']>;
}[Name & string];

/** Typed access to the calls of one API. */
export class TypedApi<Commands extends CommandTypes<Commands>> {
  #schema?: Schema;

  constructor(
    readonly name: string,
    private readonly signatures: string,
    private readonly aliases: Readonly<Record<string, string>>,
  ) {}

  /** Every command and type of the API. */
  get schema(): Schema {
    this.#schema ??= new Schema(JSON.parse(this.signatures));
    return this.#schema;
  }

  /** The call with its types, or undefined if it belongs to another API. */
  typed(call: Call): CallTo<Commands> | undefined {
    return call.signature.api === this.name ? (call as CallTo<Commands>) : undefined;
  }

  /** The name under which the latest version of the API knows a command: `vkCmdDraw…KHR` loses its suffix. */
  canonical(name: string): string {
    return Object.hasOwn(this.aliases, name) ? this.aliases[name] : name;
  }

  /** Makes a call, which is flagged as added. Missing arguments are zero. */
  create<Name extends keyof Commands & string>(
    name: Name,
    args: Input<Commands[Name]['args']>,
    options?: Partial<CallPlace> & { result?: Input<Commands[Name]['result']> },
  ): Call {
    return createCall(this.schema, name, args as Record<string, unknown>, options);
  }
}

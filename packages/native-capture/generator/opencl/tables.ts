/** The shape of model/opencl.json: facts from the Khronos C headers, with no prose. */
export interface OpenClTables {
  /** The version of the headers. */
  readonly registry: string;
  /** From each kind of object to the tag of the structure that it points at. */
  readonly handles: Record<string, string>;
  readonly typedefs: Record<string, string>;
  /** By the typedef that holds them. Error codes are under `cl_error`, and the states of an event under `cl_status`. */
  readonly enums: Record<string, { flags?: true; values: Record<string, number> }>;
  readonly structs: Record<string, Declaration[]>;
  readonly commands: Record<string, { result: string; params: Declaration[] }>;
}

/** A structure's member or a command's parameter. */
export interface Declaration {
  readonly name: string;
  /** For a callback: the types of its parameters. */
  readonly type: string;
  readonly pointers?: number;
  readonly const?: true;
  readonly callback?: true;
}

export function parseDeclaration(text: string): Declaration {
  const callback = /\(\s*\*\s*(\w+)\)\s*\((.*)\)/s.exec(text);
  if (callback) {
    const types = callback[2].split(',').map((each) => typeOf(parseDeclaration(each.replace(/\*\s*$/, '* unnamed'))));
    return { name: callback[1], type: types.join(', '), callback: true };
  }
  const words = text.match(/\w+/g) ?? [];
  const pointers = text.match(/[*[]/g)?.length;
  return {
    name: words[words.length - 1],
    type: words.slice(words[0] === 'const' ? 1 : 0, -1).join(' '),
    ...(pointers && { pointers }),
    ...(words[0] === 'const' && { const: true }),
  };
}

/** In C. */
export function typeOf({ type, pointers = 0, const: constant, callback }: Declaration): string {
  return callback ? `Callback<${type}>` : `${constant ? 'const ' : ''}${type}${'*'.repeat(pointers)}`;
}

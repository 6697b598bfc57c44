/** A C++ expression. A group goes on one line if it fits, and otherwise has its items below it. */
export type Code = string | Group;

export class Group {
  constructor(
    readonly open: string,
    readonly items: readonly Code[],
    readonly close: string,
  ) {}

  toString(): string {
    return `${this.open}${this.items.join(', ')}${this.close}`;
  }
}

const WIDTH = 116;

export const invoke = (name: string, ...items: Code[]): Code => new Group(`${name}(`, items, ')');

export const wrap = (before: string, code: Code, after = ''): Code =>
  typeof code === 'string' ? before + code + after : new Group(before + code.open, code.items, code.close + after);

function lines(code: Code, room: number): string[] {
  const flat = String(code);
  if (typeof code === 'string' || flat.length <= room) return flat.split('\n');
  const inner: string[] = [];
  let canJoin = false;
  for (const [at, item] of code.items.entries()) {
    const own = lines(wrap('', item, at + 1 < code.items.length ? ',' : ''), Math.max(room - 2, 40));
    // Plain values fill their lines, and each member of a structure has its own.
    const isPlain = own.length === 1 && !/^[.{"]/.test(own[0]);
    if (canJoin && isPlain && inner[inner.length - 1].length + own[0].length < room - 3)
      inner[inner.length - 1] += ` ${own[0]}`;
    else for (const line of own) inner.push(line);
    canJoin = isPlain;
  }
  inner[inner.length - 1] += code.close;
  return [code.open, ...inner.map((line) => `  ${line}`)];
}

export const statement = (code: Code): string => lines(wrap('', code, ';'), WIDTH).join('\n');

/** The statement that calls a function. */
export const run = (name: string, ...items: Code[]): string => statement(invoke(name, ...items));

export const assign = (variable: string, code: Code): string => statement(wrap(`${variable} = `, code));

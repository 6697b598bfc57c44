import { type Call, callToJson, type Data, type Field, type Type } from '@pvrcbn/format';
import { toJson } from '../to-json.js';
import type { RunToRun } from './run-to-run.js';

export interface ValueDifference {
  /** Such as `pCreateInfo.extent.width`, `result`, or `data[40]` for a byte. */
  readonly path: string;
  readonly a: string;
  readonly b: string;
}

type Path = readonly (string | number)[];
type Fields = Readonly<Record<string, unknown>>;

const MOST_DIFFERENCES = 20;
const LONGEST_VALUE = 200;

const pathText = (path: Path): string =>
  path.map((step, at) => (typeof step === 'number' ? `[${step}]` : at ? `.${step}` : step)).join('');

/** A value as a dump spells it. Two long texts are shown from just before where they part. */
function spelled(calls: readonly Call[], path: Path, isResult: boolean): string[] {
  const [a, b] = calls.map((call) => {
    const line = JSON.parse(callToJson(call));
    return toJson(path.reduce((value, step) => value?.[step], isResult ? line : line.args) ?? null);
  });
  let from = 0;
  while (from < a.length && a[from] === b[from]) from++;
  from = from < LONGEST_VALUE / 2 ? 0 : from - LONGEST_VALUE / 4;
  const end = from + LONGEST_VALUE;
  return [a, b].map((text) => `${from ? '…' : ''}${text.slice(from, end)}${text.length > end ? '…' : ''}`);
}

class Comparison {
  readonly differences: ValueDifference[] = [];
  /** Bulk data is compared last, since it has to be awaited. */
  readonly data: { path: Path; a: Data; b: Data }[] = [];
  /** What is being compared: handles in outputs introduce objects. */
  part: 'inputs' | 'outputs' | 'result' = 'inputs';

  constructor(
    private readonly calls: readonly [Call, Call],
    private readonly runs: RunToRun,
  ) {}

  fields(fields: readonly Field[], a: Fields, b: Fields, path: Path): void {
    for (const { name, type } of fields) {
      const named = typeof type === 'string' && this.calls[0].schema.type(type);
      if (named || !this.runs.varies(name)) this.value(type, a[name], b[name], [...path, name]);
    }
  }

  value(type: Type, a: unknown, b: unknown, path: Path): void {
    if (a == null || b == null || typeof a !== typeof b) {
      if ((a ?? null) !== (b ?? null)) this.#differ(path);
    } else if (typeof type === 'string') this.#named(type, a, b, path);
    else if ('optional' in type) this.value(type.optional, a, b, path);
    else if ('array' in type) this.#list(a, b, path, () => type.array);
  }

  bytes(a: Uint8Array, b: Uint8Array, path: Path): void {
    const at = a.length === b.length ? this.runs.firstDifference(a, b, path[0] === 'param_value') : undefined;
    const hex = (byte: number): string => `0x${byte.toString(16).padStart(2, '0')}`;
    if (at === undefined) this.#add(path, `${a.length} bytes`, `${b.length} bytes`);
    else if (at >= 0) this.#add([...path, at], hex(a[at]), hex(b[at]));
  }

  #named(type: string, a: unknown, b: unknown, path: Path): void {
    const signature = this.calls[0].schema.type(type);
    if (type === 'chain') {
      this.#list(a, b, path, (link, other) =>
        (link as Fields).$type === (other as Fields).$type ? String((link as Fields).$type) : undefined,
      );
    } else if (signature && 'fields' in signature) this.fields(signature.fields, a as Fields, b as Fields, path);
    else if (signature?.kind === 'handle') this.#handle(a as number, b as number, path);
    else if (type === 'data') this.data.push({ path, a: a as Data, b: b as Data });
    else if (type === 'bytes') this.bytes(a as Uint8Array, b as Uint8Array, path);
    else if (!Object.is(a, b) && !this.#alike(a, b)) this.#differ(path);
  }

  /** A NaN with unusual bits is an object, which prints them. */
  #alike(a: unknown, b: unknown): boolean {
    return typeof a === 'bigint'
      ? this.runs.sameAddress(a, b as bigint, this.calls[0].signature.api !== 'vulkan')
      : a instanceof Number && `${a}` === `${b}`;
  }

  #list(a: unknown, b: unknown, path: Path, typeOf: (a: unknown, b: unknown) => Type | undefined): void {
    const [first, second] = [a, b] as unknown[][];
    if (first.length !== second.length) this.#add([...path, 'length'], `${first.length}`, `${second.length}`);
    for (let at = 0; at < Math.min(first.length, second.length); at++) {
      const type = typeOf(first[at], second[at]);
      if (type) this.value(type, first[at], second[at], [...path, at]);
      else this.#differ([...path, at, '$type']);
    }
  }

  #handle(a: number, b: number, path: Path): void {
    const { ids } = this.runs;
    if ((ids.get(a) ?? a) === b) return;
    if (this.part !== 'inputs' && a && b && !ids.has(a)) ids.set(a, b);
    else this.#differ(path);
  }

  #differ(path: Path): void {
    if (this.differences.length >= MOST_DIFFERENCES) return;
    const [a, b] = spelled(this.calls, path, this.part === 'result');
    this.#add(path, a, b);
  }

  #add(path: Path, a: string, b: string): void {
    if (this.differences.length < MOST_DIFFERENCES) this.differences.push({ path: pathText(path), a, b });
  }
}

/** How two calls differ, leaving out what differs between any two runs. Their numbers and places do not count. */
export async function compareCalls(a: Call, b: Call, runs: RunToRun): Promise<ValueDifference[]> {
  if (a.name !== b.name) return [{ path: 'name', a: a.name, b: b.name }];
  const { params, result } = a.signature;
  const comparison = new Comparison([a, b], runs);
  comparison.fields(
    params.filter(({ out }) => !out),
    a.args,
    b.args,
    [],
  );
  comparison.part = 'outputs';
  if (!runs.outputsVary(a))
    comparison.fields(
      params.filter(({ out }) => out),
      a.args,
      b.args,
      [],
    );
  comparison.part = 'result';
  if (result && !runs.resultVaries(a)) comparison.value(result, a.result, b.result, ['result']);
  for (const data of comparison.data) comparison.bytes(await data.a.read(), await data.b.read(), data.path);
  return comparison.differences;
}

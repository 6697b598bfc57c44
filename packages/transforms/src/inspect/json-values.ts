import { TraceError } from '@pvrcbn/format';

/** JavaScript's strings end a little above this. */
const LONGEST_VALUE = 500 * 2 ** 20;

type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** JSON starts with ASCII, so UTF-16 shows by its mark or by a zero byte. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || (first && second === 0)) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}

async function* decoded(bytes: Bytes): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let start = new Uint8Array();
  const decode = (chunk?: Uint8Array): string => {
    try {
      return decoder?.decode(chunk, { stream: chunk !== undefined }) ?? '';
    } catch {
      throw new TraceError('it is neither UTF-8 nor UTF-16: save it as UTF-8');
    }
  };
  for await (const chunk of bytes) {
    if (decoder) yield decode(chunk);
    else {
      start = start.length ? Uint8Array.from([...start, ...chunk]) : Uint8Array.from(chunk);
      if (start.length < 2) continue;
      decoder = new TextDecoder(encodingOf(start), { fatal: true });
      yield decode(start);
    }
  }
  yield decode();
}

async function* lineBatches(bytes: Bytes): AsyncGenerator<string[]> {
  let rest = '';
  let afterReturn = false;
  for await (const text of decoded(bytes)) {
    const lines = (afterReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/);
    if (text) afterReturn = text.endsWith('\r');
    if (rest.length + lines[0].length > LONGEST_VALUE) throw new TraceError('a line is over the limit of 500 MiB');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield lines;
  }
  yield [rest];
}

/** By how many more brackets a line opens than it closes. */
function depthChange(line: string): number {
  let [change, quoted] = [0, false];
  for (let at = 0; at < line.length; at++) {
    const sign = line[at];
    if (sign === '\\') at++;
    else if (sign === '"') quoted = !quoted;
    else if (!quoted) change += Number(sign === '{' || sign === '[') - Number(sign === '}' || sign === ']');
  }
  return change;
}

function parsed(text: string): unknown[] | SyntaxError {
  try {
    return [JSON.parse(text.endsWith(',') ? text.slice(0, -1) : text)].flat();
  } catch (error) {
    return error as SyntaxError;
  }
}

/**
 * Reads JSON Lines as editors and `jq` leave them: in UTF-8 or UTF-16, with any line ending, spread over several
 * lines, or gathered into an array. Each value comes with the line on which it starts.
 */
export async function* jsonValues(bytes: Bytes): AsyncGenerator<{ value: unknown; line: number }[]> {
  let [line, start, depth, open] = [0, 0, 0, ''];
  for await (const lines of lineBatches(bytes)) {
    const values: { value: unknown; line: number }[] = [];
    for (const given of lines) {
      line++;
      const text = given.trim();
      if (!open && /^[[\]]?$/.test(text)) continue;
      if (!open) start = line;
      let result = !open && /[}\]],?$/.test(text) ? parsed(text) : undefined;
      if (!Array.isArray(result)) {
        // A whole call that follows an open line shows that the open one lacks a bracket.
        if (open && given.startsWith('{"'))
          throw new TraceError(`line ${start} is not valid JSON: a bracket is not closed`);
        if (open.length + text.length > LONGEST_VALUE)
          throw new TraceError(`line ${start} starts a value of over 500 MiB`);
        open += text;
        depth += depthChange(text);
        if (depth > 0) continue;
        result = parsed(open);
        [open, depth] = ['', 0];
      }
      if (!Array.isArray(result))
        throw new TraceError(`line ${start} is not valid JSON: ${result.message.replace(/[^ -~]/g, '?')}`);
      for (const value of result) values.push({ value, line: start });
    }
    yield values;
  }
  if (open) throw new TraceError(`line ${start} is not valid JSON: a bracket is not closed`);
}

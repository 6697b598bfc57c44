// native/recorder/options/saved-json.cpp is the C++ port of this file.
import { quoteText } from '@pvrcbn/format';
import { decodeSavedText, LINE_END } from './saved-text.js';

/** A value and the line on which it starts. Numbers and booleans are text, since they may be quoted or not. */
export type SavedValue = { readonly line: number } & (
  | { readonly kind: 'null' }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'array'; readonly items: readonly SavedValue[] }
  | { readonly kind: 'object'; readonly members: readonly SavedMember[] }
);

export interface SavedMember {
  readonly key: string;
  readonly line: number;
  readonly value: SavedValue;
}

const DEEPEST = 32;
// biome-ignore lint/suspicious/noControlCharactersInRegex: DOS editors end a file with Ctrl-Z.
const IGNORED = /[ \t\r\n\ufeff\u00a0\x1a]+|\/\/[^\r\n]*|\/\*.*?\*\//sy;
const STRING = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?(?![\w.-])/y;
const BOOLEAN = /(?:true|false|on|off|yes|no)\b/iy;
const NULL = /null\b/y;

class Parser {
  #at = 0;
  #line = 1;

  constructor(private readonly text: string) {
    this.#skip();
  }

  whole(): SavedValue {
    if (this.#at === this.text.length) return { kind: 'object', line: 1, members: [] };
    const value = this.#value(0);
    if (this.#at < this.text.length) this.#expected('the end of the file');
    return value;
  }

  #value(depth: number): SavedValue {
    const line = this.#line;
    if (depth > DEEPEST + 1) throw new SyntaxError(`line ${line}: it is nested too deeply`);
    if (this.#sign('{')) return { kind: 'object', line, members: this.#list('}', () => this.#member(depth)) };
    if (this.#sign('[')) return { kind: 'array', line, items: this.#list(']', () => this.#value(depth + 1)) };
    if (this.#take(NULL)) return { kind: 'null', line };
    const number = this.#take(NUMBER);
    const text = number
      ? String(Number(number))
      : (this.#take(BOOLEAN) ?? this.#string('a value, with double quotes around text'));
    return { kind: 'text', line, text };
  }

  #member(depth: number): SavedMember {
    const line = this.#line;
    const key = this.#string('a key in double quotes');
    if (!this.#sign(':')) this.#expected('a colon');
    return { key, line, value: this.#value(depth + 1) };
  }

  #list<T>(end: string, read: () => T): T[] {
    const items: T[] = [];
    while (!this.#sign(end)) {
      items.push(read());
      if (!this.#sign(',') && this.text[this.#at] !== end) this.#expected(`a comma or ${end}`);
    }
    return items;
  }

  #string(what: string): string {
    const line = this.#line;
    const quoted =
      this.#take(STRING) ?? this.#expected(this.text[this.#at] === '"' ? 'a closing quote on this line' : what);
    try {
      return JSON.parse(quoted);
    } catch {
      throw new SyntaxError(`line ${line}: write a backslash in text as \\\\, and a tab as \\t`);
    }
  }

  #expected(what: string): never {
    const [found] = this.text.slice(this.#at, this.#at + 24).split(LINE_END);
    throw new SyntaxError(
      `line ${this.#line}: expected ${what}, but ${found ? `found ${quoteText(found)}` : 'the file ends'}`,
    );
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #skip(): void {
    for (let gap = this.#match(IGNORED); gap; gap = this.#match(IGNORED)) this.#line += gap.split(LINE_END).length - 1;
  }

  #take(pattern: RegExp): string | undefined {
    const found = this.#match(pattern);
    if (found) this.#skip();
    return found;
  }

  #sign(sign: string): boolean {
    if (this.text[this.#at] !== sign) return false;
    this.#at++;
    this.#skip();
    return true;
  }
}

/**
 * Parses JSON as an editor saved it: in UTF-8 or UTF-16, with a byte-order mark, comments, trailing commas
 * or `TRUE` and `on` without quotes. Every error gives its line.
 */
export function parseSavedJson(saved: Uint8Array): SavedValue {
  return new Parser(decodeSavedText(saved)).whole();
}

/** An object's members, less those that are null, and those that stand for comments or are meant for editors. */
export function membersOf(value: SavedValue, what: string): SavedMember[] {
  if (value.kind !== 'object') throw new SyntaxError(`line ${value.line}: ${what} is not a JSON object`);
  return value.members.filter((member) => member.value.kind !== 'null' && !/^(\$|\/\/)/.test(member.key));
}

import { FrameSpecError } from './frame-spec-error.js';

/** Spaces and quotes of every kind that text pasted from a web page or a script brings along. */
const BLANK = /[\t\n\r "'`\u00a0\u2000-\u200b\u2018-\u201f\u202f\u3000\ufeff]/;
const DASH = /[-\u2010-\u2015\u2212]/;

/** Reads tokens. It always rests on a character that is not blank, so that an error points at something visible. */
export class Scanner {
  readonly #characters: string[];
  #at = 0;

  constructor(private readonly text: string) {
    this.#characters = [...text].map((each) =>
      BLANK.test(each) ? ' ' : DASH.test(each) ? '-' : each.replace(/[A-Z]/, (letter) => letter.toLowerCase()),
    );
    this.#advance(0);
  }

  get column(): number {
    return this.#at + 1;
  }

  get done(): boolean {
    return this.#at === this.#characters.length;
  }

  get atNumber(): boolean {
    return this.#isDigit(this.#at);
  }

  take(token: string): boolean {
    const found = [...token].every((each, offset) => this.#characters[this.#at + offset] === each);
    if (found) this.#advance(token.length);
    return found;
  }

  number(what: string): number {
    if (!this.atNumber) this.fail(`expected ${what}`);
    let end = this.#at;
    while (this.#isDigit(end)) end++;
    const value = Number(this.#characters.slice(this.#at, end).join(''));
    if (!Number.isSafeInteger(value)) this.fail(`the largest frame number is ${Number.MAX_SAFE_INTEGER}`);
    this.#advance(end - this.#at);
    return value;
  }

  fail(cause: string, column = this.column): never {
    throw new FrameSpecError(this.text, column, cause);
  }

  #isDigit(at: number): boolean {
    return /\d/.test(this.#characters[at] ?? '');
  }

  #advance(count: number): void {
    this.#at += count;
    while (this.#characters[this.#at] === ' ') this.#at++;
  }
}

import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Compilers slow down on long functions, so a longer one goes on in another. */
const LONGEST_FUNCTION = 48 << 10;

/** Spreads functions over numbered files of bounded size. */
export class SourceFiles {
  readonly names: string[] = [];
  /** The variables of the statements being made. They go with those to whichever file takes them. */
  readonly #needed = new Map<string, string>();
  readonly #variables = new Map<string, string>();
  readonly #headers = new Set<string>();
  #text = '';
  #body = '';
  /** The functions that the open one has been split into. */
  #parts: string[] = [];
  #name = '';

  /** @param onText Told each file's text. */
  constructor(
    private readonly folder: string,
    private readonly label: string,
    private readonly fileSize: number,
    private readonly onText: (text: string) => void,
  ) {}

  declare(name: string, type: string): string {
    this.#needed.set(name, type);
    return name;
  }

  begin(name: string): void {
    this.#name = name;
  }

  /** Adds the statements of one call, which need `header`. */
  async add(statements: readonly string[], header: string): Promise<void> {
    const text = statements.map((each) => `  ${each.replaceAll('\n', '\n  ')}\n`).join('');
    if (this.#body && this.#body.length + text.length > Math.min(LONGEST_FUNCTION, this.fileSize / 2))
      await this.#endPart();
    for (const [name, type] of this.#needed) this.#variables.set(name, type);
    this.#needed.clear();
    this.#headers.add(header);
    this.#body += text;
  }

  async end(): Promise<void> {
    if (this.#parts.length) {
      await this.#endPart();
      const parts = this.#parts.splice(0);
      this.#text += `${parts.map((part) => `void ${part}();\n`).join('')}\n`;
      this.#body = parts.map((part) => `  ${part}();\n`).join('');
    }
    await this.#define(this.#name);
  }

  async close(): Promise<void> {
    if (!this.#text) return;
    const includes = [...this.#headers].sort().map((header) => `#include "support/${header}"\n`);
    const variables = [...this.#variables].map(([name, type]) => `inline ${type} ${name};\n`);
    const namespace = `namespace replay_${this.label}`;
    const text = `${includes.join('')}\n${namespace} {\n\n${variables.join('')}\n${this.#text}}  // ${namespace}\n`;
    const name = `${this.label}_${String(this.names.length + 1).padStart(3, '0')}.cpp`;
    this.names.push(name);
    this.#text = '';
    this.#variables.clear();
    this.#headers.clear();
    this.onText(text);
    await writeFile(join(this.folder, name), text);
  }

  async #endPart(): Promise<void> {
    this.#parts.push(`${this.#name}Part${this.#parts.length + 1}`);
    await this.#define(this.#parts[this.#parts.length - 1]);
  }

  /** Closes the file unless the longest function would still fit. */
  async #define(name: string): Promise<void> {
    this.#text += `void ${name}() {\n${this.#body}}\n\n`;
    this.#body = '';
    const declarations = 48 * this.#variables.size;
    if (this.#text.length + declarations + Math.min(LONGEST_FUNCTION, this.fileSize / 2) > this.fileSize)
      await this.close();
  }
}

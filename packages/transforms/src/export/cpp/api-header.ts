const identifiersIn = (text: string): string[] => text.match(/\b[A-Za-z_]\w+/g) ?? [];

/** Declares just what an export's sources name, so that it needs no Khronos header and compiles quickly. */
export class ApiHeader {
  readonly #definitions = new Map<string, string>();
  readonly #used = new Set<string>();

  offer(definitions: Readonly<Record<string, string>>): void {
    for (const [name, text] of Object.entries(definitions)) this.#definitions.set(name, text);
  }

  scan(text: string): void {
    for (const name of identifiersIn(text)) if (this.#definitions.has(name)) this.#used.add(name);
  }

  text(label: string): string {
    // A set visits what is added while it is walked.
    for (const name of this.#used) this.scan(this.#definitions.get(name) ?? '');
    const definitions = [...this.#definitions].flatMap(([name, text]) => (this.#used.has(name) ? text : []));
    return `// The types, values and functions that this trace uses.
#pragma once

#include "support.h"

namespace replay_${label} {

${definitions.join('\n')}

}  // namespace replay_${label}
`;
  }
}

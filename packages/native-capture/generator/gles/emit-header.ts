import type { Member } from '../api.js';
import { type GlesApi, type GlesCommand, isOwn } from './build-api.js';
import { isVersion, reasonHidden, UNREGISTERED } from './extensions.js';
import type { GlesTables } from './tables.js';

export const declare = (members: readonly Member[]): string[] => members.map(({ declaration }) => declaration);
export const pass = (members: readonly Member[]): string[] => members.map(({ name }) => name);
export const pointerType = ({ names }: GlesCommand): string => `PFN_${names[0]}`;
export const inNamespace = (name: string, lines: readonly string[]): string =>
  `namespace ${name} {\n${lines.filter(Boolean).join('\n')}\n}\n`;

function ownStructs(api: GlesApi): string[] {
  return api.structs
    .filter(({ union }) => !union)
    .map(({ name, members }) => {
      const each = (verb: string, coder: string): string =>
        members.map((member) => `${verb}(${coder}, v.${member.name});`).join(' ');
      return `struct ${name} { ${members.map(({ declaration }) => `${declaration}{};`).join(' ')} };
template <class E> void put(E& e, const ${name}& v) { ${each('put', 'e')} }
template <class D> void get(D& d, ${name}& v) { ${each('get', 'd')} }`;
    });
}

/** The API in C++, so that the build needs no Khronos header. `driver::NAME` calls the real function. */
export function emitHeaders(api: GlesApi, tables: GlesTables): Record<string, string> {
  const commands = api.commands.filter((command) => !isOwn(command));
  const constants = Object.entries(tables.constants).map(([name, value]) =>
    name.startsWith('EGL') && value < 2 ** 31
      ? `constexpr EGLint ${name} = ${value};`
      : `constexpr GLenum ${name} = ${value}u;`,
  );
  const types = commands.map(
    (command) => `using ${pointerType(command)} = ${command.resultType} (*)(${declare(command.declared).join(', ')});`,
  );
  const functions = commands.flatMap((command) =>
    command.names.map((name) => `inline constinit Function<${pointerType(command)}> ${name}{"${name}"};`),
  );
  const shown = Object.keys(tables.features)
    .filter((name) => !isVersion(name) && !reasonHidden(tables, name))
    .concat(UNREGISTERED);
  return {
    'api.h': `#pragma once
#include "core/gles/function.h"
#include "core/gles/own-values.h"
#include "core/gles/types.h"
${inNamespace('carbon::gles', [
  ...constants,
  `enum class Kind : uint32_t { ${api.handles.join(', ')}, count };`,
  ...ownStructs(api),
  ...types,
  inNamespace('driver', functions),
])}`,
    'extensions.h': `#pragma once
#include <string_view>
${inNamespace('carbon::gles', [
  `/** Sorted. */\nconstexpr std::string_view kShownExtensions[] = {${shown
    .sort()
    .map((name) => `"${name}"`)
    .join(',\n')}};`,
])}`,
  };
}

import { type OpenClApi, type OpenClCommand, reasonIn, tables } from './build-api.js';
import { OWN_COMMANDS, OWN_HANDLES, REFUSED } from './command-overlay.js';
import { typeOf } from './tables.js';

export const isOwn = ({ names }: OpenClCommand): boolean => names[0] in OWN_COMMANDS;
export const cParameters = ({ params }: OpenClCommand): OpenClCommand['params'] =>
  params.filter(({ finding }) => !finding);
export const declarationsOf = (params: OpenClCommand['params']): string =>
  params.map((each) => each.declaration).join(', ');
export const namesOf = (params: OpenClCommand['params']): string => params.map(({ name }) => name).join(', ');

/** OpenCL's C types and values, so that a build needs no OpenCL headers and always matches the model. */
function cDefinitions(): string[] {
  return [
    'using cl_int = int32_t;\nusing cl_uint = uint32_t;\nusing cl_ulong = uint64_t;',
    'using cl_error = cl_int;\nusing cl_status = cl_int;',
    'template <class... Parameters> using Callback = void (*)(Parameters...);',
    ...Object.entries(tables.handles).map(([name, tag]) => `using ${name} = struct ${tag}*;`),
    ...Object.entries(tables.typedefs).map(([name, type]) => `using ${name} = ${type};`),
    ...Object.entries(tables.enums).flatMap(([type, { values }]) =>
      Object.entries(values).map(([name, value]) => `constexpr ${type} ${name} = ${value};`),
    ),
    ...Object.entries(tables.structs).map(
      ([name, members]) => `struct ${name} { ${members.map((each) => `${typeOf(each)} ${each.name};`).join(' ')} };`,
    ),
  ];
}

export function emitHeader(api: OpenClApi): Record<string, string> {
  const commands = Object.entries(tables.commands);
  // A refused command is only passed on, so its foreign types can be plain words.
  const slot = ([name, { result, params }]: (typeof commands)[number]): string =>
    `  ${result} (*${name})(${params.map((each) => (reasonIn(REFUSED, name) ? 'uintptr_t' : typeOf(each))).join(', ')}) = nullptr;`;
  const errors = Object.keys(tables.enums.cl_error.values).map((name) => `  case ${name}: return "${name}";`);
  return {
    'types.h': `#pragma once
#include <cstddef>
#include <cstdint>
namespace carbon::opencl {
${cDefinitions().join('\n')}
${OWN_HANDLES.map((name) => `using ${name} = struct _${name}*;`).join('\n')}
enum class Kind : uint8_t { ${api.handles.join(', ')} };
constexpr const char* kKindNames[] = {${api.handles.map((name) => `"${name}"`).join(', ')}};
constexpr const char* nameOf(cl_error error) {
  switch (error) {
${errors.join('\n')}
  default: return "an unknown error";
  }
}
struct Driver {
${commands.map(slot).join('\n')}
  template <class Find> explicit Driver(Find find) {
${commands.map(([name]) => `    ${name} = reinterpret_cast<decltype(${name})>(find("${name}"));`).join('\n')}
  }
};
}
`,
  };
}

import { type Api, isStored, type Member, type Shape, type Struct } from './api.js';

/** C++ statements that store `value` in the encoder `e`. */
export function encodeShape(shape: Shape, value: string, depth = 0): string {
  const i = `i${depth}`;
  const each = (count: string, of: Shape, element = `${value}[${i}]`): string =>
    `for (size_t ${i} = 0; ${i} < ${count}; ${i}++) { ${encodeShape(of, element, depth + 1)} }`;
  switch (shape.kind) {
    case 'number':
      return `e.${shape.wire}(${value});`;
    case 'handle':
      return `e.handle(Kind::${shape.type}, ${value});`;
    case 'struct':
      return `encode(e, ${value}${shape.selector ? `, ${shape.selector}` : ''});`;
    case 'chain':
      return `if (!linked) encodeChain(e, ${value});`;
    case 'string':
      return `e.string(${value}${shape.inline ? `, sizeof(${value})` : ''});`;
    case 'bytes': {
      const size = shape.inline ? shape.size : `${value} ? size_t(${shape.size}) : 0`;
      return `e.${shape.bulk ? 'data' : 'bytes'}(${value}, ${size});`;
    }
    case 'array': {
      const n = `n${depth}`;
      const count = shape.inline ? `std::min(size_t(${shape.count}), std::size(${value}))` : shape.count;
      const element = shape.stride && `strided(${value}, ${i}, ${shape.stride})`;
      const body = `{ const size_t ${n} = ${count}; e.u64(${n} + 1); ${each(n, shape.of, element)} }`;
      return shape.inline ? body : `if (${value}) ${body} else e.u32(0);`;
    }
    case 'fixed':
      return each(String(shape.length), shape.of);
    case 'pointer':
      return `if (${value}) { e.u32(1); ${encodeShape(shape.of, `(*${value})`, depth)} } else e.u32(0);`;
    case 'custom':
      return shape.encode;
    default:
      return '';
  }
}

/** @param scope What stands before the member's name: `v.` in a structure, nothing for a parameter. */
export function encodeMember({ name, shape, when, binding }: Member, scope = ''): string {
  const value = scope + name;
  const statements = when
    ? `{ const auto kept = (${when}) ? ${value} : decltype(${value}){}; ${encodeShape(shape, 'kept')} }`
    : encodeShape(shape, value);
  return binding ? `e.binding = Binding::${binding}; ${statements} e.binding = Binding::use;` : statements;
}

const hasSelector = (struct: Struct): boolean => struct.members.some((member) => member.selection);

function prototype(struct: Struct, withDefault: boolean): string {
  const last = hasSelector(struct) ? 'int64_t selector' : `bool linked${withDefault ? ' = false' : ''}`;
  return `void encode(Record& e, const ${struct.name}& v, ${last})`;
}

function body(struct: Struct): string[] {
  const members = struct.members.filter(isStored);
  if (!struct.union) return [struct.enter ?? '', ...members.map((member) => encodeMember(member, 'v.'))];
  const choose = (member: Member, index: number): string => `e.u32(${index + 1}); ${encodeMember(member, 'v.')}`;
  // With nothing to say which member is meant, the first stands for all. The model checks that it is the widest.
  if (!hasSelector(struct)) return [choose(members[0], 0)];
  const cases = members.map((member, index) => {
    const labels = (member.selection ?? []).map((value) => `case ${value}:`);
    return `${labels.join(' ')} ${choose(member, index)} break;`;
  });
  return ['switch (selector) {', ...cases, 'default: e.u32(0); }'];
}

/** Encoders of all structures. The API's own recorder/NAME/record.h defines `Record` and `encodeChain`. */
export function emitEncoders(api: Api): Record<string, string> {
  const links = api.structs
    .filter(({ tag }) => tag !== undefined)
    .map(
      ({ name, tag }) =>
        `  case ${tag}: e.link(signature::${name}, tag); encode(e, *static_cast<const ${name}*>(link), true); return true;`,
    );
  const encodeLink = 'bool encodeLink(Record& e, uint32_t tag, const void* link)';
  return {
    'encoders.h': `#pragma once
#include "recorder/${api.name}/record.h"
namespace carbon::${api.name} {
${api.structs.map((struct) => `${prototype(struct, true)};`).join('\n')}
${encodeLink};
}
`,
    'encoders.cpp': `#include "${api.name}/encoders.h"
#include "${api.name}/signatures.h"
#include "recorder/${api.name}/encoding-rules.h"
namespace carbon::${api.name} {
${api.structs.map((struct) => `${prototype(struct, false)} {\n  ${body(struct).filter(Boolean).join('\n  ')}\n}`).join('\n')}
${encodeLink} {
  switch (tag) {
${links.join('\n')}
  default: return false;
  }
}
}
`,
  };
}

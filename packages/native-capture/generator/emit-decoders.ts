import { type Api, isStored, type Member, type Shape, type Struct } from './api.js';

/** C++ statements that fill `place`, which starts as zero, from the decoder `d`. `size` names a variable for its length. */
export function decodeShape(shape: Shape, place: string, size = '', depth = 0): string {
  const [i, items] = [`i${depth}`, `items${depth}`];
  const each = (count: string, of: Shape, array: string): string =>
    `for (size_t ${i} = 0; ${i} < ${count}; ${i}++) { ${decodeShape(of, `${array}[${i}]`, '', depth + 1)} }`;
  switch (shape.kind) {
    case 'number':
      return `assign(${place}, d.${shape.address ? 'address' : shape.wire}());`;
    case 'handle':
      return `d.handle(Kind::${shape.type}, ${place});`;
    case 'struct':
      return `decode(d, ${place});`;
    case 'constant':
      return `${place} = ${shape.name};`;
    case 'chain':
      return `if (!linked) ${place} = decodeChain(d);`;
    case 'string':
      return shape.inline ? `d.stringInto(${place});` : `${place} = d.string();`;
    case 'bytes':
      if (shape.inline) return `d.bytesInto(${place});`;
      return `{ const Bytes bytes = d.${shape.bulk ? 'data' : 'bytes'}(); d.point(${place}, bytes); ${size && `${size} = bytes.size;`} }`;
    case 'array': {
      const n = `n${depth}`;
      const source = shape.inline ? `d.arrayInto(${place}, ${n})` : `d.array(${place}, ${n})`;
      return `{ size_t ${n}; auto* ${items} = ${source}; ${each(n, shape.of, items)} ${size && `${size} = ${n};`} }`;
    }
    case 'fixed':
      return each(String(shape.length), shape.of, place);
    case 'pointer':
      return `if (auto* ${items} = d.pointer(${place}, ${shape.nullable})) { ${decodeShape(shape.of, `(*${items})`, '', depth + 1)} }`;
    case 'custom':
      return shape.decode;
    default:
      return '';
  }
}

/**
 * Decodes members in wire order. A count is stored apart from its array, and an edited trace may disagree with itself,
 * so each pair is checked before a driver sees it. Strided arrays come back packed.
 */
export function decodeMembers(members: readonly Member[], scope = ''): string[] {
  const checks: string[] = [];
  const statements = members.filter(isStored).map(({ name, shape, out, binding }) => {
    const place = scope + name;
    const prefix = out ? 'd.outputs = true; ' : binding === 'forget' ? 'd.destroys = true; ' : '';
    if (shape.kind !== 'array' && (shape.kind !== 'bytes' || shape.inline)) return prefix + decodeShape(shape, place);
    const expected = (shape.kind === 'array' ? shape.count : shape.size).replace(/^std::min\(capacity, (.*)\)$/, '$1');
    checks.push(`if (${shape.inline || place}) d.expect("${name}", size_${name}, ${expected});`);
    if (shape.kind === 'array' && shape.stride) checks.push(`${shape.stride} = sizeof(*${place});`);
    return `${prefix}size_t size_${name} = 0; ${decodeShape(shape, place, `size_${name}`)}`;
  });
  return [...statements, ...checks];
}

function body(struct: Struct): string[] {
  if (!struct.union) return [...decodeMembers(struct.members, 'v.'), 'adapt(d, v);'];
  const cases = struct.members.map(
    (member, at) => `case ${at + 1}: { ${decodeMembers([member], 'v.').join(' ')} break; }`,
  );
  return ['switch (d.u32()) {', 'case 0: break;', ...cases, `default: d.fail("${struct.name} has no such member"); }`];
}

/** Decoders of all structures. The API's own player/NAME/decoding.h defines `Decoding` and `decodeChain`. */
export function emitDecoders(api: Api): Record<string, string> {
  const prototype = (struct: Struct, tail: string): string =>
    `void decode(Decoding& d, ${struct.name}& v, bool linked${tail})`;
  const links = api.structs
    .filter(({ tag }) => tag !== undefined)
    .map(({ name, tag }) => `  case ${tag}: { auto* link = d.make<${name}>(); decode(d, *link, true); return link; }`);
  const decodeLink = 'void* decodeLink(Decoding& d, uint32_t tag)';
  return {
    'decoders.h': `#pragma once
#include "player/${api.name}/decoding.h"
namespace carbon::${api.name} {
${api.structs.map((struct) => `${prototype(struct, ' = false')};`).join('\n')}
${decodeLink};
}
`,
    'decoders.cpp': `#include "${api.name}/decoders.h"
namespace carbon::${api.name} {
${api.structs.map((struct) => `${prototype(struct, '')} {\n  ${body(struct).join('\n  ')}\n}`).join('\n')}
${decodeLink} {
  switch (tag) {
${links.join('\n')}
  default: return nullptr;
  }
}
}
`,
  };
}

import type { Field, Signature, Type } from '@pvrcbn/format';
import { type Api, isStored, type Member, type Shape } from './api.js';

function wireType(shape: Shape): Type {
  switch (shape.kind) {
    case 'number':
      return shape.named ?? shape.wire;
    case 'handle':
    case 'struct':
      return shape.type;
    case 'constant':
      return { constant: shape.name, value: shape.value };
    case 'bytes':
      return shape.bulk ? 'data' : 'bytes';
    case 'array':
      return { array: wireType(shape.of) };
    case 'fixed':
      return { array: wireType(shape.of), length: shape.length };
    case 'pointer':
      return { optional: wireType(shape.of) };
    case 'custom':
      return shape.wire;
    default:
      return shape.kind;
  }
}

function fieldsOf(members: readonly Member[]): Field[] {
  return members.filter(isStored).map(({ name, shape, out }) => ({ name, type: wireType(shape), ...(out && { out }) }));
}

/** The signatures that a trace stores for this API. */
export function signaturesOf(api: Api): Signature[] {
  const commands = api.commands.flatMap((command) => command.names.map((name) => ({ name, command })));
  return [
    ...api.enums,
    ...api.handles.map((name): Signature => ({ kind: 'handle', name })),
    ...api.structs.map(
      ({ name, union, members, tag }): Signature => ({
        kind: union ? 'union' : 'struct',
        name,
        fields: fieldsOf(members),
        tag,
      }),
    ),
    ...commands.map(
      ({ name, command }, index): Signature => ({
        kind: 'command',
        name,
        id: api.firstCommandId + index,
        api: api.name,
        params: fieldsOf(command.params),
        result: command.result && wireType(command.result),
      }),
    ),
  ];
}

function namesIn(type: Type): string[] {
  if (typeof type === 'string') return [type];
  return 'optional' in type ? namesIn(type.optional) : 'array' in type ? namesIn(type.array) : [];
}

/** C++ that holds each signature as `signature::NAME`, for the recorder to store at first use. */
export function emitSignatures(api: Api): Record<string, string> {
  const signatures = signaturesOf(api);
  const names = new Set(signatures.map(({ name }) => name));
  const definitions = signatures.map((signature) => {
    const fields = 'params' in signature ? signature.params : 'fields' in signature ? signature.fields : [];
    const result = 'result' in signature && signature.result ? [signature.result] : [];
    const needs = new Set([...fields.map(({ type }) => type), ...result].flatMap(namesIn));
    const list = [...needs].filter((name) => names.has(name)).map((name) => `&${name}, `);
    return `static Signature* const needs_${signature.name}[] = {${list.join('')}nullptr};
constinit Signature ${signature.name}{R"(${JSON.stringify(signature)})", needs_${signature.name}, ${'id' in signature ? signature.id : 0}};`;
  });
  const inNamespace = (lines: string[]): string =>
    `namespace carbon::${api.name}::signature {\n${lines.join('\n')}\n}\n`;
  return {
    'signatures.h': `#pragma once\n#include "recorder/signature.h"\n${inNamespace([...names].map((name) => `extern Signature ${name};`))}`,
    'signatures.cpp': `#include "${api.name}/signatures.h"\n${inNamespace(definitions)}`,
  };
}

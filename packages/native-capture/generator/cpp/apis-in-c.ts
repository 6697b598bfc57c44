import { readFileSync } from 'node:fs';
import type { ApiInC } from '../../src/apis/api-in-c.js';
import type { Api, Member } from '../api.js';
import { glesApi } from '../gles/build-api.js';
import { readTables } from '../gles/tables.js';
import { openClApi, tables as openClTables } from '../opencl/build-api.js';
import { cParameters } from '../opencl/emit-header.js';
import { typeOf } from '../opencl/tables.js';
import { vulkanApi, tables as vulkanTables } from '../vulkan/build-api.js';

type Definition = readonly [name: string, text: string];

const alias = (name: string, type: string): Definition => [name, `using ${name} = ${type};`];
const constant = (type: string, name: string, value: number | string): Definition => [
  name,
  `constexpr ${type} ${name} = ${value};`,
];

/** Members have initialisers, so that a call can leave out those that are zero and draw no warning. */
const structure = (name: string, declarations: readonly string[], union = false): Definition => [
  name,
  `${union ? 'union' : 'struct'} ${name} {\n${declarations.map((each) => `  ${each}${union ? '' : '{}'};\n`).join('')}};`,
];

function inC<A extends Api>(
  api: A,
  finder: string,
  types: Definition[],
  declared: (command: A['commands'][number]) => readonly Member[],
): ApiInC {
  const commands = api.commands.filter(({ names }) => !names[0].startsWith('carbon'));
  const functions = commands.flatMap((command) =>
    command.names.map((name): Definition => {
      const list = declared(command)
        .map(({ declaration }) => declaration)
        .join(', ');
      return [name, `inline Function<${command.resultType}(${list})> ${name}{"${name}", ${finder}};`];
    }),
  );
  const owners = [...api.structs, ...api.commands.map(({ names, params }) => ({ name: names[0], members: params }))];
  const members = owners.flatMap(({ name, members }) =>
    members.map(({ name: member, shape }) => ({ key: `${name}.${member}`, shape })),
  );
  return {
    definitions: Object.fromEntries([[finder, `void* ${finder}(const char* name);`], ...types, ...functions]),
    parameters: Object.fromEntries(
      commands.map((command) => [command.names[0], declared(command).map(({ name }) => name)]),
    ),
    addresses: members.flatMap(({ key, shape }) => (shape.kind === 'number' && shape.address ? key : [])),
    strides: Object.fromEntries(
      members.flatMap(({ key, shape }) =>
        shape.kind === 'array' && shape.stride && shape.of.kind === 'struct'
          ? [[key.replace(/\w+$/, shape.stride.replace('v.', '')), shape.of.type]]
          : [],
      ),
    ),
  };
}

export function vulkanInC(): ApiInC {
  const [api, tables] = [vulkanApi(), vulkanTables];
  const types = [
    ...Object.entries(tables.constants).map(([name, value]) => constant('auto', name, value)),
    ...Object.entries(tables.typedefs).map(([name, type]) => alias(name, type)),
    ...Object.keys(tables.handles).map((name) => alias(name, `struct ${name}_T*`)),
    ...Object.entries(tables.flags).map(([name, { width }]) => alias(name, `uint${width}_t`)),
    ...Object.entries(tables.enums).flatMap(([type, { bits, values }]) => [
      alias(type, bits ? `uint${bits}_t` : 'int32_t'),
      ...Object.entries(values).map(([name, value]) => constant(type, name, bits === 64 ? `${value}u` : value)),
    ]),
    ...api.structs.map(({ name, union, members }) =>
      structure(
        name,
        members.map(({ declaration }) => declaration),
        union,
      ),
    ),
  ];
  return inC(api, 'findVk', types, ({ params }) => params);
}

export function glesInC(): ApiInC {
  const tables = readTables();
  const scalars = readFileSync(new URL('../../native/core/gles/types.h', import.meta.url), 'utf8');
  const types = [
    ...[...scalars.matchAll(/using (\w+) =\s+([^;]+);/g)].map(([, name, type]) => alias(name, type)),
    ...Object.entries(tables.constants).map(([name, value]) =>
      constant(
        name.startsWith('EGL') && value < 2 ** 31 ? 'EGLint' : 'GLenum',
        name,
        value < 0 ? value : `0x${value.toString(16)}`,
      ),
    ),
  ];
  return inC(glesApi(tables), 'findGl', types, ({ declared }) => declared);
}

export function openClInC(): ApiInC {
  const tables = openClTables;
  const scalars = {
    cl_int: 'int32_t',
    cl_uint: 'uint32_t',
    cl_ulong: 'uint64_t',
    cl_error: 'cl_int',
    cl_status: 'cl_int',
  };
  const types: Definition[] = [
    ['Callback', 'template <class... Parameters>\nusing Callback = void (*)(Parameters...);'],
    ...Object.entries({ ...scalars, ...tables.typedefs }).map(([name, type]) => alias(name, type)),
    ...Object.entries(tables.handles).map(([name, tag]) => alias(name, `struct ${tag}*`)),
    ...Object.entries(tables.enums).flatMap(([type, { values }]) =>
      Object.entries(values).map(([name, value]) => constant(type, name, value)),
    ),
    ...Object.entries(tables.structs).map(([name, members]) =>
      structure(
        name,
        members.map((each) => `${typeOf(each)} ${each.name}`),
      ),
    ),
  ];
  return inC(openClApi(), 'findCl', types, cParameters);
}

import type { Api, Command } from '../api.js';
import { tables } from './build-api.js';
import { OWN_COMMANDS } from './command-overlay.js';

export type Level = 'global' | 'instance' | 'device';

/** Whose table of entry points a command is in. */
export function levelOf({ params }: Command): Level {
  const { shape } = params[0];
  if (shape.kind !== 'handle') return 'global';
  return shape.type === 'VkInstance' || shape.type === 'VkPhysicalDevice' ? 'instance' : 'device';
}

export const parameterList = ({ params }: Command): string => params.map(({ declaration }) => declaration).join(', ');
export const argumentList = ({ params }: Command): string => params.map(({ name }) => name).join(', ');
export const isOwn = ({ names }: Command): boolean => names[0] in OWN_COMMANDS;

function enumDefinition([name, { bits, values }]: [string, (typeof tables.enums)[string]]): string {
  const entries = Object.entries(values).map(([key, value]) => `${key} = ${value}${bits === 64 ? 'ULL' : ''}`);
  if (bits !== 64) return `enum ${name} : ${bits ? 'uint32_t' : 'int32_t'} { ${entries.join(', ')} };`;
  return `using ${name} = uint64_t;\n${entries.map((entry) => `constexpr uint64_t ${entry};`).join('\n')}`;
}

/** Vulkan's C types, so that the build needs no Vulkan headers and always matches the model. */
function typesHeader(api: Api): string {
  const lines = [
    ...Object.entries(tables.constants).map(([name, value]) => `constexpr auto ${name} = ${value};`),
    ...Object.entries(tables.typedefs).map(([name, type]) => `using ${name} = ${type};`),
    ...Object.keys(tables.handles).map((name) => `using ${name} = struct ${name}_T*;`),
    ...Object.entries(tables.enums).map(enumDefinition),
    ...Object.entries(tables.flags).map(([name, { width }]) => `using ${name} = uint${width}_t;`),
    ...api.structs.map(
      ({ name, union, members }) =>
        `${union ? 'union' : 'struct'} ${name} { ${members.map(({ declaration }) => `${declaration};`).join(' ')} };`,
    ),
    ...api.structs
      .filter(({ union, members }) => union && !members[0].selection)
      .map(({ name, members }) => `static_assert(sizeof(${name}) == sizeof(${name}::${members[0].name}));`),
    ...api.commands.map(
      (command) => `using PFN_${command.names[0]} = ${command.resultType} (*)(${parameterList(command)});`,
    ),
  ];
  return `#pragma once
#include <cstddef>
#include <cstdint>
static_assert(sizeof(void*) == 8, "handles are taken to be pointers");
${lines.join('\n')}
using PFN_vkVoidFunction = void (*)();
`;
}

export const emitHeaders = (api: Api): Record<string, string> => ({ 'types.h': typesHeader(api) });

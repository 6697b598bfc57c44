import type { Api } from '../api.js';
import { canonical, hidden, tables } from './build-api.js';
import { isOwn, type Level, levelOf } from './emit-header.js';
import { formatFacts } from './format-facts.js';
import { VIRTUAL_HANDLES } from './replay-overlay.js';

const ofDevice = (handle: string): boolean => {
  const { parent } = tables.handles[handle];
  return parent !== undefined && (parent === 'VkDevice' || ofDevice(parent));
};

const hasObjectType = (handle: string): boolean =>
  tables.handles[handle].objectType in tables.enums.VkObjectType.values;

function dispatchTable(api: Api, level: Level, type: string): { declaration: string; definition: string } {
  const commands = api.commands.filter((command) => levelOf(command) === level && !isOwn(command));
  const slots = commands.flatMap(({ names }) => names.map((name) => `  PFN_${names[0]} ${name} = nullptr;`));
  const loads = commands.flatMap(({ names }) => [
    ...names.map((name) => `  ${name} = reinterpret_cast<PFN_${names[0]}>(find(handle, "${name}"));`),
    // Hand-written code uses the first name, whichever of them the program's version and extensions provide.
    ...names.slice(1).map((name) => `  if (!${names[0]}) ${names[0]} = ${name};`),
    ...names.slice(1).map((name) => `  if (!${name}) ${name} = ${names[0]};`),
  ]);
  const load = `load(PFN_vkVoidFunction (*find)(Vk${type}, const char*), Vk${type} handle)`;
  return {
    declaration: `struct ${type}Table {\n${slots.join('\n')}\n  void ${load};\n};`,
    definition: `void ${type}Table::${load} {\n${loads.join('\n')}\n}`,
  };
}

function switchFunction(prototype: string, cases: [string | number, string | number][], otherwise: string): string {
  const lines = cases.map(([label, value]) => `  case ${label}: return ${value};`);
  return `${prototype} {\n  switch (key) {\n${lines.join('\n')}\n  default: return ${otherwise};\n  }\n}`;
}

/** Feature structures that no core version has, with the number of features in each and the extensions that bring it. */
function extensionFeatures(): [string, string][] {
  const bringers = new Map<string, string[]>();
  for (const [feature, { blocks }] of Object.entries(tables.features)) {
    for (const name of blocks.flatMap(({ structs = [] }) => structs.map(canonical))) {
      bringers.set(name, [...new Set([...(bringers.get(name) ?? []), feature])]);
    }
  }
  return Object.entries(tables.structs).flatMap(([name, { extends: bases, members }]): [string, string][] => {
    const features = bringers.get(name) ?? [];
    const isCore = features.some((feature) => tables.features[feature].kind === 'core');
    if (!bases?.includes('VkPhysicalDeviceFeatures2') || isCore) return [];
    return [[members[0].value ?? '', `{${members.length - 2}, "${features[0] ?? ''}", "${features.at(-1) ?? ''}"}`]];
  });
}

function nameTest(prototype: string, names: string[]): string {
  return `${prototype} {
  static const char* const names[] = {${names.map((name) => `"${name}"`).join(', ')}};
  for (const char* name : names) if (extension == name) return true;
  return false;
}`;
}

/** What hand-written C++ asks of the model, and the dispatch tables. The recorder and the player share them. */
export function emitFacts(api: Api): Record<string, string> {
  const dispatch = [dispatchTable(api, 'instance', 'Instance'), dispatchTable(api, 'device', 'Device')];
  const handles = Object.keys(tables.handles);
  const [major, minor] = tables.registry.split('.');
  const anyOf = (kinds: string[]): string => kinds.map((name) => `kind == Kind::${name}`).join(' || ');
  const offered = Object.entries(tables.features).filter(([name, { kind }]) => kind === 'device' && !hidden.has(name));
  const tagged = api.structs.flatMap(({ name, members: [{ shape }] }) =>
    shape.kind === 'constant' ? [{ name, tag: shape.name }] : [],
  );
  const facts: [string, [string | number, string | number][], string][] = [
    [
      'Kind kindOf(VkObjectType key)',
      handles.filter(hasObjectType).map((name) => [tables.handles[name].objectType, `Kind::${name}`]),
      'Kind::VkObject',
    ],
    ['const char* nameOf(Kind key)', handles.map((name) => [`Kind::${name}`, `"${name}"`]), '"VkObject"'],
    [
      'const char* nameOf(VkResult key)',
      Object.keys(tables.enums.VkResult.values).map((name) => [name, `"${name}"`]),
      '"an unknown result"',
    ],
    ['size_t sizeOf(VkStructureType key)', tagged.map(({ name, tag }) => [tag, `sizeof(${name})`]), '0'],
    ['ExtensionFeatures extensionFeatures(VkStructureType key)', extensionFeatures(), '{}'],
    [
      'TexelBlock texelBlock(VkFormat key, size_t aspect)',
      Object.entries(formatFacts(tables)).map(([format, aspects]) => [
        format,
        `pick({${aspects.map(({ aspect, size, width, height }) => `{${aspect}, ${size}, ${width}, ${height}}`).join(', ')}}, aspect)`,
      ]),
      '{}',
    ],
  ];
  return {
    'facts.h': `#pragma once
#include <string_view>
#include "vulkan/types.h"
namespace carbon::vulkan {
enum class Kind : uint8_t { ${api.handles.join(', ')} };
constexpr bool belongsToDevice(Kind kind) { return ${anyOf(handles.filter(ofDevice))}; }
constexpr bool isVirtual(Kind kind) { return ${anyOf([...VIRTUAL_HANDLES])}; }
template <class T> constexpr VkStructureType tagOf = T::has_no_tag;
${tagged.map(({ name, tag }) => `template <> inline constexpr VkStructureType tagOf<${name}> = ${tag};`).join('\n')}
struct ExtensionFeatures { size_t count = 0; const char* extension = ""; const char* alias = ""; };
struct TexelBlock { uint32_t aspect = 0, size = 0, width = 1, height = 1; };
${facts.map(([prototype]) => `${prototype};`).join('\n')}
/** The model's version of Vulkan, with no patch number. */
constexpr uint32_t kNewestVersion = ${major}u << 22 | ${minor}u << 12;
bool isKnown(std::string_view extension);
/** Whether it is a device extension that is not hidden. */
bool isOffered(std::string_view extension);
${dispatch.map(({ declaration }) => declaration).join('\n')}
}
`,
    'facts.cpp': `#include "vulkan/facts.h"
#include <initializer_list>
namespace carbon::vulkan {
static TexelBlock pick(std::initializer_list<TexelBlock> blocks, size_t aspect) {
  for (const TexelBlock& block : blocks) if (block.aspect & aspect) return block;
  return {};
}
${facts.map((fact) => switchFunction(...fact)).join('\n')}
${nameTest('bool isKnown(std::string_view extension)', Object.keys(tables.features))}
${nameTest(
  'bool isOffered(std::string_view extension)',
  offered.map(([name]) => name),
)}
${dispatch.map(({ definition }) => definition).join('\n')}
}
`,
  };
}

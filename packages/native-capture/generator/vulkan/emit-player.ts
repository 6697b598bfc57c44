import { type Api, type Command, inWireOrder, layersOf } from '../api.js';
import { decodeMembers, decodeShape } from '../emit-decoders.js';
import { tables } from './build-api.js';
import { PARTIAL } from './command-overlay.js';
import { argumentList, levelOf, parameterList } from './emit-header.js';
import { NOT_REPLAYED, REPLAYED_BY_HAND, VIRTUAL_HANDLES } from './replay-overlay.js';

/** Why a replay leaves the command out, if it does. */
export function reasonNotReplayed({ names: [name], params }: Command): string | undefined {
  if (REPLAYED_BY_HAND.has(name)) return undefined;
  const stated = Object.entries(NOT_REPLAYED).find(([, names]) => names.has(name));
  if (stated) return stated[0];
  const outputs = params.filter(({ out }) => out).flatMap(({ shape }) => layersOf(shape));
  const handles = outputs.flatMap((shape) => (shape.kind === 'handle' ? shape.type : []));
  if (handles.some((type) => !VIRTUAL_HANDLES.has(type))) return undefined;
  if (handles.length) return 'its objects are virtual';
  const isQuery = outputs.length || name.startsWith('vkGetPhysicalDevice');
  return isQuery ? 'it changes nothing' : undefined;
}

const overridePrototype = (command: Command): string =>
  `${command.resultType} ${command.names[0]}(Player& player, ${parameterList(command)}${command.result ? `, ${command.resultType} recorded` : ''})`;

function handlers(command: Command): string {
  const { names, params, result, resultType } = command;
  const [name] = names;
  const args = argumentList(command);
  const byHand = REPLAYED_BY_HAND.has(name);
  if (!byHand && levelOf(command) !== 'device') throw new Error(`${name} needs a hand-written replay`);
  const call = byHand
    ? `instead::${name}(player, ${args}${result ? ', recorded' : ''})`
    : `required(d.device().vk.*slot)(${args})`;
  const returnsStatus = resultType === 'VkResult';
  const lines = [
    'Decoding d(player, from);',
    // A fixed array is declared const as a parameter, but here it must be filled.
    ...params.map(
      ({ declaration, shape }) => `${shape.kind === 'fixed' ? declaration.replace(/^const /, '') : declaration}{};`,
    ),
    ...decodeMembers(inWireOrder(params)),
    result ? `${resultType} recorded; ${decodeShape(result, 'recorded').replace('address', 'u64')}` : '',
    'd.finish();',
    returnsStatus && !PARTIAL.has(name) && name !== 'vkQueuePresentKHR' ? 'if (recorded < 0) return;' : '',
    returnsStatus ? `compareResults(${call}, recorded);` : `${call};`,
    params.some(({ out }) => out) ? 'd.bindOutputs();' : '',
  ];
  const slot = byHand ? '' : `, PFN_${name} DeviceTable::*slot`;
  const entries = names.map(
    (each) =>
      `static void play_${each}(ApiPlayer& player, Decoder& from) { run_${name}(static_cast<Player&>(player), from${byHand ? '' : `, &DeviceTable::${each}`}); }`,
  );
  return `static void run_${name}(Player& player, Decoder& from${slot}) {
  ${lines.filter(Boolean).join('\n  ')}
}
${entries.join('\n')}`;
}

/** The tables that player/vulkan/names.h declares. */
function namesSource(api: Api): string {
  const cases = (pairs: [string, string][]): string =>
    pairs.map(([label, text]) => `  case ${label}: return "${text}";`).join('\n');
  const formats = Object.keys(tables.formats).filter((name) => name in tables.enums.VkFormat.values);
  const featuresOf = (struct: string): string =>
    tables.structs[struct].members.flatMap(({ name, type }) => (type === 'VkBool32' ? `${name} ` : [])).join('');
  const links = api.structs.find(({ name }) => name === 'VkPhysicalDeviceFeatures2')?.links ?? [];
  return `#include "player/vulkan/names.h"
namespace carbon::vulkan {
const char* formatName(VkFormat format) {
  switch (format) {
${cases(formats.map((name) => [name, name.replace(/^VK_FORMAT_|_(EXT|KHR|NV|IMG)$/g, '')]))}
  default: return "UNDEFINED";
  }
}
std::string_view featureNames(VkStructureType type) {
  switch (type) {
${cases([
  ['VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2', featuresOf('VkPhysicalDeviceFeatures')],
  ...links.map((link): [string, string] => [tables.structs[link].members[0].value ?? '', featuresOf(link)]),
])}
  default: return "";
  }
}
}
`;
}

/** A handler for each command, and the declarations of the hand-written ones. */
export function emitPlayer(api: Api): Record<string, string> {
  const known = new Set(api.commands.map(({ names }) => names[0]));
  for (const name of [REPLAYED_BY_HAND, ...Object.values(NOT_REPLAYED)].flatMap((names) => [...names])) {
    if (!known.has(name)) throw new Error(`the overlay names ${name}, which the registry lacks`);
  }
  const overrides = api.commands.filter(({ names }) => REPLAYED_BY_HAND.has(names[0]));
  const entries = api.commands.flatMap((command) =>
    command.names.map((name) => {
      if (reasonNotReplayed(command)) return `    {"${name}", skip},`;
      const needsDriver = !REPLAYED_BY_HAND.has(command.names[0]);
      return `    {"${name}", play_${name}${needsDriver ? `, offsetof(DeviceTable, ${name})` : ''}},`;
    }),
  );
  return {
    'overrides.h': `#pragma once
#include "player/vulkan/player.h"
namespace carbon::vulkan::instead {
${overrides.map((command) => `${overridePrototype(command)};`).join('\n')}
}
`,
    'handlers.cpp': `#include "vulkan/decoders.h"
#include "vulkan/overrides.h"
namespace carbon::vulkan {
static void skip(ApiPlayer&, Decoder&) {}
${api.commands
  .filter((command) => !reasonNotReplayed(command))
  .map(handlers)
  .join('\n')}
const CommandEntry* commandNamed(std::string_view name) {
  static const CommandEntry entries[] = {
${entries.join('\n')}
  };
  for (const auto& entry : entries) if (entry.name == name) return &entry;
  return nullptr;
}
}
`,
    'player-names.cpp': namesSource(api),
  };
}

import { type Api, type Command, layersOf } from '../api.js';
import { decodeMembers, decodeShape } from '../emit-decoders.js';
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
    : `required(player.device(${params[0].name}).vk.*slot)(${args})`;
  const returnsStatus = resultType === 'VkResult';
  const lines = [
    'Decoding d(player, from);',
    // A fixed array is declared const as a parameter, but here it must be filled.
    ...params.map(
      ({ declaration, shape }) => `${shape.kind === 'fixed' ? declaration.replace(/^const /, '') : declaration}{};`,
    ),
    ...decodeMembers([...params.filter(({ out }) => !out), ...params.filter(({ out }) => out)]),
    result ? `${resultType} recorded; ${decodeShape(result, 'recorded').replace('address', 'u64')}` : '',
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

/** A handler for each command, and the declarations of the hand-written ones. */
export function emitPlayer(api: Api): Record<string, string> {
  const known = new Set(api.commands.map(({ names }) => names[0]));
  for (const name of [REPLAYED_BY_HAND, ...Object.values(NOT_REPLAYED)].flatMap((names) => [...names])) {
    if (!known.has(name)) throw new Error(`the overlay names ${name}, which the registry lacks`);
  }
  const overrides = api.commands.filter(({ names }) => REPLAYED_BY_HAND.has(names[0]));
  const entries = api.commands.flatMap((command) =>
    command.names.map((name) => `    {"${name}", ${reasonNotReplayed(command) ? 'skip' : `play_${name}`}},`),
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
Handler Player::find(std::string_view name) const {
  static const struct { std::string_view name; Handler handler; } entries[] = {
${entries.join('\n')}
  };
  for (const auto& entry : entries) if (entry.name == name) return entry.handler;
  return nullptr;
}
}
`,
  };
}

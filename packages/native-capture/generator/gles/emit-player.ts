import { inWireOrder, type Member } from '../api.js';
import { decodeMembers, decodeShape } from '../emit-decoders.js';
import { commandsNamed, type GlesApi, type GlesCommand, isEgl, isOwn } from './build-api.js';
import { NOT_REPLAYED, REPLAYED_BY_HAND, reasonNotReplayed } from './command-overlay.js';
import { declare, inNamespace, pass, pointerType } from './emit-header.js';

const isByHand = (command: GlesCommand): boolean => isOwn(command) || REPLAYED_BY_HAND.has(command.names[0]);
const handedOver = ({ params }: GlesCommand): Member[] => params.filter(({ name }) => name !== 'error');
const hasReal = (command: GlesCommand): boolean => !isOwn(command) && !isEgl(command);

/** An override gets the decoded call, its recorded result (for a handle, its id) and the driver's function. */
function overridePrototype(command: GlesCommand): string {
  const { names, result, resultType } = command;
  const recorded =
    result?.kind === 'handle' ? ['uint64_t id'] : result?.kind === 'number' ? [`${resultType} recorded`] : [];
  const real = hasReal(command) ? [`${pointerType(command)} real`] : [];
  const parameters = declare(handedOver(command)).map((each) => each.replace(/^(std::.*|GLImagePlace) /, 'const $1& '));
  return `void ${names[0]}(${['Decoding& d', ...parameters, ...recorded, ...real].join(', ')})`;
}

function replay(command: GlesCommand): string {
  const { names, params, declared, result } = command;
  const [name] = names;
  if (isByHand(command)) {
    const recorded = result?.kind === 'handle' ? ['id'] : result?.kind === 'number' ? ['recorded'] : [];
    const args = ['d', ...pass(handedOver(command)), ...recorded, ...(hasReal(command) ? ['real.get()'] : [])];
    return `instead::${name}(${args.join(', ')});`;
  }
  // Decoding an id for the first time generates its name.
  if (params.some(({ binding }) => binding === 'replace')) return '';
  const call = `real(${pass(declared).join(', ')})`;
  return result?.kind === 'handle' ? `d.player.bind(id, uint64_t(${call}));` : `${call};`;
}

function handlers(command: GlesCommand): string {
  const { names, params, result, resultType } = command;
  const [name] = names;
  const has = (wanted: string): boolean => params.some((param) => param.name === wanted);
  const recorded = result?.kind === 'handle' ? 'id' : 'recorded';
  const lines = [
    `Decoding d(player, from, ${hasReal(command)});`,
    params.some(({ binding }) => binding === 'forget') ? 'd.forgets = true;' : '',
    ...declare(params).map((declaration) => `${declaration}{};`),
    ...decodeMembers(inWireOrder(params)),
    result?.kind === 'handle' ? 'const uint64_t id = d.u64();' : '',
    result?.kind === 'number' ? `${resultType} recorded; ${decodeShape(result, 'recorded')}` : '',
    result?.kind === 'custom' ? result.decode : '',
    'd.finish();',
    has('error') ? 'if (error) return d.player.skipFailedCall(error);' : '',
    isEgl(command) ? `if (!${recorded}) return;` : '',
    'd.requireObjects();',
    has('clientArrays') ? 'if (!clientArrays.empty()) pointAtClientArrays(clientArrays);' : '',
    replay(command),
    'd.done();',
  ];
  const slot = hasReal(command) ? `, Function<${pointerType(command)}>& real` : '';
  const entries = names.map(
    (each) =>
      `static void play_${each}(ApiPlayer& player, Decoder& from) { run_${name}(player, from${slot && `, driver::${each}`}); }`,
  );
  return `static void run_${name}(ApiPlayer& player, Decoder& from${slot}) {
  ${lines.filter(Boolean).join('\n  ')}
}
${entries.join('\n')}`;
}

/** A handler for each command, and the declarations of the hand-written ones. */
export function emitPlayer(api: GlesApi): Record<string, string> {
  // This only checks the overlay's names.
  commandsNamed(
    api,
    [REPLAYED_BY_HAND, ...Object.values(NOT_REPLAYED)].flatMap((names) => [...names]),
  );
  const played = api.commands.filter(({ names }) => !reasonNotReplayed(names[0]));
  const entries = api.commands.flatMap((command) =>
    command.names.map((name) => `    {"${name}", ${played.includes(command) ? `play_${name}` : 'skip'}},`),
  );
  return {
    'overrides.h': `#pragma once
#include "player/gles/decoding.h"
${inNamespace(
  'carbon::gles::instead',
  played.filter(isByHand).map((command) => `${overridePrototype(command)};`),
)}`,
    'handlers.cpp': `#include "gles/overrides.h"
${inNamespace('carbon::gles', [
  'static void skip(ApiPlayer&, Decoder&) {}',
  ...played.map(handlers),
  `Handler Player::find(std::string_view name) const {
  static const struct { std::string_view name; Handler handler; } entries[] = {
${entries.join('\n')}
  };
  for (const auto& entry : entries) if (entry.name == name) return entry.handler;
  return nullptr;
}`,
])}`,
  };
}

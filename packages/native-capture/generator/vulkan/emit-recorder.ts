import { type Api, type Command, isStored, layersOf } from '../api.js';
import { encodeMember, encodeShape } from '../emit-encoders.js';
import { HOT, NUMBERED_ON_ENTRY, RECORDER, STAND_INS, WAITING } from './command-overlay.js';
import { argumentList, isOwn, levelOf, parameterList } from './emit-header.js';
import { ENTER, LEAVE } from './member-overlay.js';

const ownerType = (command: Command): string => (levelOf(command) === 'device' ? 'Device' : 'Instance');
const ownedParameters = (command: Command): string => `${ownerType(command)}& owner, ${parameterList(command)}`;
const withResult = (command: Command): string => (command.result ? `, ${command.resultType} result` : '');

/** A call that only adds to a command buffer. Nothing outside that buffer can depend on it. */
const isLocal = ({ names, params: [{ shape }] }: Command): boolean =>
  shape.kind === 'handle' && shape.type === 'VkCommandBuffer' && names[0].startsWith('vkCmd');

/** Statements that store one call, around `call`, which makes it. */
function recording(command: Command, signature: string, call: string): string[] {
  const [name] = command.names;
  const stored = command.params.filter(isStored);
  const inputs = stored.filter(({ out }) => !out).map((param) => encodeMember(param));
  if (isLocal(command)) inputs[0] = `e.commandBuffer(${stored[0].name});`;
  const counted = stored.flatMap((param) => {
    const count = /std::min\(capacity, size_t\(\*(\w+)\)\)/.exec(JSON.stringify(layersOf(param.shape)))?.[1];
    return count ? [{ array: param.name, count }] : [];
  })[0];
  return [
    `Record e(owner, ${signature});`,
    // A call that the program did not make ends no frame.
    call && (ENTER[name] ?? ''),
    counted ? `const size_t capacity = ${counted.array} ? *${counted.count} : 0;` : '',
    ...inputs,
    NUMBERED_ON_ENTRY.has(name) ? 'e.takeNumber();' : '',
    call && `e.enter(); ${call} ${LEAVE[name] ?? ''}`,
    ...stored.filter(({ out }) => out).map((param) => encodeMember(param)),
    command.result ? encodeShape(command.result, 'result') : '',
    isLocal(command) ? 'e.commitLocal();' : 'e.commit();',
  ].filter(Boolean);
}

function entryPoints(command: Command): string {
  const { names, resultType, result } = command;
  const [name] = names;
  const [parameters, args] = [parameterList(command), argumentList(command)];
  const call = RECORDER.instead.has(name) ? `instead::${name}(owner, ${args})` : `(owner.vk.*slot)(${args})`;
  const lines = [
    `const ApiScope scope${WAITING.has(name) ? '(ApiScope::waits)' : ''};`,
    `${ownerType(command)}& owner = ${ownerType(command)}::of(${command.params[0].name});`,
    RECORDER.before.has(name) ? `before::${name}(owner, ${args});` : '',
    result ? `${resultType} result;` : '',
    '{',
    ...recording(command, 'which', `${result ? 'result = ' : ''}${call};`).map((line) => `  ${line}`),
    '}',
    RECORDER.after.has(name) ? `after::${name}(owner, ${args}${result ? ', result' : ''});` : '',
    result ? 'return result;' : '',
  ];
  const table = `${ownerType(command)}Table`;
  const entries = names.map(
    (each) =>
      `static ${resultType} entry_${each}(${parameters}) { return run_${name}(${args}, signature::${each}, &${table}::${each}); }`,
  );
  return `${HOT.test(name) ? '__attribute__((flatten)) ' : ''}static ${resultType} run_${name}(${parameters}, Signature& which, PFN_${name} ${table}::*slot) {
  ${lines.filter(Boolean).join('\n  ')}
}
${entries.join('\n')}`;
}

const recordPrototype = (command: Command): string =>
  `${command.names[0]}(${ownedParameters(command)}${withResult(command)})`;

function hooksHeader(api: Api, byHand: readonly Command[]): string {
  const declare = (space: string, commands: readonly Command[], prototype: (command: Command) => string): string =>
    `namespace ${space} {\n${commands.map((command) => `${prototype(command)};`).join('\n')}\n}`;
  const at = (level: keyof typeof RECORDER): Command[] =>
    [...RECORDER[level]].map((name) => {
      const command = api.commands.find(({ names }) => names[0] === name);
      if (!command) throw new Error(`the overlay names ${name}, which the registry lacks`);
      return command;
    });
  return `#pragma once
#include "recorder/api-scope.h"
#include "recorder/vulkan/owners.h"
namespace carbon::vulkan {
${declare('before', at('before'), (command) => `void ${command.names[0]}(${ownedParameters(command)})`)}
${declare('after', at('after'), (command) => `void ${recordPrototype(command)}`)}
${declare('instead', at('instead'), (command) => `${command.resultType} ${command.names[0]}(${ownedParameters(command)})`)}
${declare('whole', at('whole'), (command) => `${command.resultType} ${command.names[0]}(${parameterList(command)})`)}
${declare('record', byHand, (command) => `void ${recordPrototype(command)}`)}
/** The layer's entry point for a recorded command, or null. */
PFN_vkVoidFunction findEntryPoint(std::string_view name);
}
`;
}

/** The layer's entry points, and the declarations of its hand-written cases. */
export function emitRecorder(api: Api): Record<string, string> {
  const isWhole = (command: Command): boolean => RECORDER.whole.has(command.names[0]);
  const byHand = api.commands.filter((command) => isWhole(command) || isOwn(command));
  const generated = api.commands.filter((command) => !byHand.includes(command));
  const recordedByHand = [...byHand, ...generated.filter(({ names }) => STAND_INS.has(names[0]))];
  const records = recordedByHand.map((command) => {
    const lines = recording(command, `signature::${command.names[0]}`, '');
    return `void record::${recordPrototype(command)} {\n  ${lines.join('\n  ')}\n}`;
  });
  const entries = api.commands
    .filter((command) => !isOwn(command))
    .flatMap((command) =>
      command.names.map((name) => ({ name, entry: isWhole(command) ? `whole::${name}` : `entry_${name}` })),
    )
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return {
    'hooks.h': hooksHeader(api, recordedByHand),
    'entry-points.cpp': `#include "recorder/vulkan/encoding-rules.h"
#include "vulkan/encoders.h"
#include "vulkan/hooks.h"
#include "vulkan/signatures.h"
namespace carbon::vulkan {
${generated.map(entryPoints).join('\n')}
${records.join('\n')}
PFN_vkVoidFunction findEntryPoint(std::string_view name) {
  struct Entry { std::string_view name; PFN_vkVoidFunction function; };
  static const Entry entries[] = {
${entries.map(({ name, entry }) => `    {"${name}", reinterpret_cast<PFN_vkVoidFunction>(${entry})},`).join('\n')}
  };
  const Entry* found = std::ranges::lower_bound(entries, name, {}, &Entry::name);
  return found != std::end(entries) && found->name == name ? found->function : nullptr;
}
}
`,
  };
}

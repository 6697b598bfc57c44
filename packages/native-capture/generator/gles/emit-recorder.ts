import { inWireOrder, isStored, layersOf } from '../api.js';
import { encodeMember, encodeShape } from '../emit-encoders.js';
import { commandsNamed, type GlesApi, type GlesCommand, isEgl, isOwn } from './build-api.js';
import { DELIMITERS, RECORDER, SYNCHRONISES, USES_MAPPINGS, WAITS_IN_PASSING, WORK } from './command-overlay.js';
import { declare, inNamespace, pass, pointerType } from './emit-header.js';
import { isVersion, recordedAliases } from './extensions.js';
import type { GlesTables } from './tables.js';

/** A GL hook gets the current context first. */
const hookParameters = (command: GlesCommand, ...more: string[]): string =>
  [...(isEgl(command) ? [] : ['Context& context']), ...declare(command.declared), ...more].join(', ');
const hookArguments = (command: GlesCommand, ...more: string[]): string =>
  [...(isEgl(command) ? [] : ['*context']), ...pass(command.declared), ...more].join(', ');

function encoding({ params, result, resultBinding }: GlesCommand): string[] {
  const bound = result?.kind === 'handle' ? `e.binding = Binding::${resultBinding}; ` : '';
  return [
    ...inWireOrder(params.filter(isStored)).map((param) => encodeMember(param)),
    result ? bound + encodeShape(result, 'result') : '',
  ];
}

/** Another thread could be given a name between the driver's freeing it and the recorder's forgetting it. */
const changesNames = ({ params, result, resultBinding }: GlesCommand): boolean =>
  (result?.kind === 'handle' && resultBinding === 'replace') ||
  params.some(({ binding, shape }) => binding && binding !== 'retrieve' && layersOf(shape).at(-1)?.kind === 'handle');

function eglFailure({ names: [name], result, resultType }: GlesCommand): string {
  const alwaysAnswers = /^eglGet(Current|Error|ProcAddress)|^eglQueryAPI|^eglDebug|^eglLabel|^eglDup/.test(name);
  return result && resultType !== 'void' && !alwaysAnswers ? 'e.failed = !result;' : '';
}

function entryPoints(command: GlesCommand, exported: ReadonlySet<string>): string {
  const { names, resultType, result, declared } = command;
  const [name] = names;
  const egl = isEgl(command);
  const args = pass(declared).join(', ');
  const results = result ? ['result'] : [];
  const call = RECORDER.instead.has(name) ? `instead::${name}(${hookArguments(command, 'real')})` : `real(${args})`;
  const delimiter = DELIMITERS[name];
  const lines = [
    `const ${pointerType(command)} real = function.get();`,
    egl ? `if (!beginEglCall()) return real(${args});` : 'Context* const context = Context::recorded();',
    egl ? '' : `if (!context) return real(${args});`,
    `const ApiScope scope${name.endsWith('ClientWaitSync') ? '(ApiScope::waits)' : ''};`,
    WORK.has(name) ? 'beforeWork(*context);' : USES_MAPPINGS.has(name) ? 'pushMappings(Context::current);' : '',
    RECORDER.before.has(name) ? `before::${name}(${hookArguments(command)});` : '',
    delimiter ? `const FrameEnd frameEnd(Delimiter::${delimiter}, ${egl ? 'surface' : 'nullptr'});` : '',
    egl && name !== 'eglGetError' ? 'KeepEglError::forget();' : '',
    result ? `${resultType} result;` : '',
    'bool failed;',
    '{',
    changesNames(command) ? 'const std::lock_guard naming(namingMutex);' : '',
    `Record e(which, ${egl ? 'Context::current' : 'context'}); e.enter(); ${result ? 'result = ' : ''}${call};`,
    egl ? eglFailure(command) : name === 'glGetError' ? '' : 'e.takeError();',
    ...encoding(command),
    delimiter ? 'if (!e.failed) frameEnd.record(e);' : '',
    'e.commit(); failed = e.failed;',
    '}',
    RECORDER.after.has(name) ? `if (!failed) after::${name}(${hookArguments(command, ...results)});` : '',
    SYNCHRONISES.has(name) ? `if (!failed) afterSynchronising(${name !== 'eglWaitNative'});` : '',
    WAITS_IN_PASSING.has(name) ? 'if (!failed) pullMappings(Wait::inPassing);' : '',
    result ? 'return result;' : '',
  ];
  const parameters = declare(declared);
  const entries = names.map((each) => {
    const forwarded = [...pass(declared), `signature::${each}`, `driver::${each}`].join(', ');
    const linkage = exported.has(each) ? 'CARBON_EXPORT' : 'static';
    return `${linkage} ${resultType} ${each}(${parameters.join(', ')}) { return run_${name}(${forwarded}); }`;
  });
  const own = [...parameters, 'Signature& which', `Function<${pointerType(command)}>& function`].join(', ');
  return `static ${resultType} run_${name}(${own}) {\n  ${lines.filter(Boolean).join('\n  ')}\n}\n${entries.join('\n')}`;
}

const recordPrototype = ({ names, params }: GlesCommand): string =>
  `${names[0]}(${declare(params)
    .map((declaration) => `const ${declaration.replace(/ (\w+)$/, '& $1')}`)
    .join(', ')})`;

function hooksHeader(api: GlesApi): string {
  const hooks = (level: keyof typeof RECORDER, prototype: (command: GlesCommand) => string): string =>
    inNamespace(
      level,
      commandsNamed(api, RECORDER[level]).map((command) => `${prototype(command)};`),
    );
  const results = ({ result, resultType }: GlesCommand): string[] => (result ? [`${resultType} result`] : []);
  return `#pragma once
#include "recorder/gles/context.h"
${inNamespace('carbon::gles', [
  hooks('before', (command) => `void ${command.names[0]}(${hookParameters(command)})`),
  hooks(
    'instead',
    (command) =>
      `${command.resultType} ${command.names[0]}(${hookParameters(command, `${pointerType(command)} real`)})`,
  ),
  hooks('after', (command) => `void ${command.names[0]}(${hookParameters(command, ...results(command))})`),
  inNamespace(
    'record',
    api.commands.filter(isOwn).map((command) => `void ${recordPrototype(command)};`),
  ),
  'struct EntryPoint { std::string_view name; void* function; UntypedFunction* real; };',
  '/** Null if the command is not recorded. */\nconst EntryPoint* findEntryPoint(std::string_view name);',
  '/** The recorded command that `name`, which is not recorded itself, is an alias of. Null if there is none. */',
  'const EntryPoint* findAliased(std::string_view name);',
])}`;
}

/** The recorder's entry points, and the declarations of its hand-written cases. */
export function emitRecorder(api: GlesApi, tables: GlesTables): Record<string, string> {
  // This only checks the overlay's names.
  commandsNamed(api, [...WORK, ...SYNCHRONISES, ...USES_MAPPINGS, ...WAITS_IN_PASSING, ...Object.keys(DELIMITERS)]);
  // Programs get an extension's commands from eglGetProcAddress. The system's libraries export only the core ones.
  const exported = new Set(Object.entries(tables.features).flatMap(([name, list]) => (isVersion(name) ? list : [])));
  const commands = api.commands.filter((command) => !isOwn(command));
  const records = api.commands.filter(isOwn).map((command) => {
    const body = [`Record e(signature::${command.names[0]}, Context::current);`, ...encoding(command), 'e.commit();'];
    return `void record::${recordPrototype(command)} { ${body.join(' ')} }`;
  });
  const entries = commands.flatMap(({ names }) => names).sort();
  return {
    'hooks.h': hooksHeader(api),
    'entry-points.cpp': `#include "gles/hooks.h"
#include "gles/signatures.h"
#include "recorder/gles/encoding-rules.h"
${inNamespace('carbon::gles', [
  ...commands.map((command) => entryPoints(command, exported)),
  ...records,
  `const EntryPoint* findEntryPoint(std::string_view name) {
  static const EntryPoint entries[] = {
${entries.map((name) => `    {"${name}", reinterpret_cast<void*>(${name}), &driver::${name}},`).join('\n')}
  };
  const EntryPoint* found = std::ranges::lower_bound(entries, name, {}, &EntryPoint::name);
  return found != std::end(entries) && found->name == name ? found : nullptr;
}`,
  `const EntryPoint* findAliased(std::string_view name) {
  static constexpr std::string_view aliases[][2] = {
${recordedAliases(tables)
  .map(([alias, name]) => `    {"${alias}", "${name}"},`)
  .join('\n')}
  };
  for (const auto& [alias, command] : aliases) if (alias == name) return findEntryPoint(command);
  return nullptr;
}`,
])}`,
  };
}

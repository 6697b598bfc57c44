import { isStored } from '../api.js';
import { encodeMember, encodeShape } from '../emit-encoders.js';
import { type OpenClApi, type OpenClCommand, reasonIn, tables } from './build-api.js';
import { NUMBERED_ON_ENTRY, OFFERED, RECORDER, REFUSED, TRANSFERS, UNRECORDED, WAITS } from './command-overlay.js';
import { cParameters, declarationsOf, isOwn, namesOf } from './emit-header.js';
import { typeOf } from './tables.js';

/** Outputs that the recorder needs whether or not the program asks for them. */
const ALWAYS_ASKED = /_ret$|^num_/;

const encoded = ({ params }: OpenClCommand, out: boolean): string[] =>
  params.filter((param) => isStored(param) && Boolean(param.out) === out).map((param) => encodeMember(param));

function failure(result: string, names: readonly string[], error: string): string {
  if (result === 'void') return 'return;';
  if (result === 'cl_int') return `return ${error};`;
  return `${names.includes('errcode_ret') ? `if (errcode_ret) *reinterpret_cast<cl_int*>(errcode_ret) = ${error}; ` : ''}return nullptr;`;
}

/** Hands a call to the driver with no record, if the driver made it or OpenCL is not being recorded. */
function passOn(name: string, result: string, names: readonly string[]): string[] {
  return [
    `if (!driver().${name}) { ${failure(result, names, 'CL_INVALID_OPERATION')} }`,
    `if (!isRecorded()) { const ApiScope scope(ApiScope::waits); return driver().${name}(${names.join(', ')}); }`,
  ];
}

function scopeOf(name: string): string {
  if (TRANSFERS.test(name)) return 'programMayHoldQueues() ? ApiScope::waits : ApiScope::returns';
  return `ApiScope::${WAITS.test(name) ? 'waits' : 'returns'}`;
}

function entryPoint(command: OpenClCommand): string {
  const { names, resultType, result } = command;
  const [name] = names;
  const params = cParameters(command);
  const args = namesOf(params);
  const enqueues = params.some((param) => param.name === 'event' && param.out);
  const handlesOf = (types: string[]): string[] =>
    params.flatMap(({ name, shape }) => (shape.kind === 'handle' && types.includes(shape.type) ? name : []));
  const hasStatus = resultType === 'cl_int' || params.some((param) => param.name === 'errcode_ret');
  const status = resultType === 'cl_int' ? 'result' : '*errcode_ret';
  const svmPointers = params.filter(({ shape }) => shape.kind === 'custom' && shape.wire === 'cl_svm_pointer');
  const blocking = params.find((param) => param.name.startsWith('blocking_'))?.name;
  const delimiter = /^clEnqueue(Read|Map)|^clFinish$/.exec(name)?.[0];
  const early = NUMBERED_ON_ENTRY.test(name);
  const call = RECORDER.instead.has(name) ? `instead::${name}(e, ${args})` : `driver().${name}(${args})`;
  const parameterNames = params.map((param) => param.name);
  const lines = [
    ...passOn(name, resultType, parameterNames),
    `const ApiScope scope(${scopeOf(name)});`,
    TRANSFERS.test(name) ? `awaitPendingTransfers(${blocking});` : '',
    // Whether both of a query's outputs are null decides whether the driver fails it.
    ...params
      .filter((param) => param.out && ALWAYS_ASKED.test(param.name))
      .map(({ name: each }) => {
        const list = params.find(
          (param) => param.out && param.shape.kind === 'array' && param.name !== 'binary_status',
        );
        const also = list && each !== 'errcode_ret' ? ` && ${list.name}` : '';
        return `std::remove_pointer_t<decltype(${each})> own_${each}{}; if (!${each}${also}) ${each} = &own_${each};`;
      }),
    RECORDER.before.has(name) ? `before::${name}(${args});` : '',
    enqueues ? 'Enqueue enqueue(command_queue, event);' : '',
    ...(enqueues ? handlesOf(['cl_mem', 'cl_kernel']).map((each) => `enqueue.uses(${each});`) : []),
    ...(enqueues ? svmPointers.map((each) => `enqueue.usesSvm(${each.name});`) : []),
    result ? `${resultType} result;` : '',
    '{',
    `  Record e(signature::${name}${enqueues ? ', &enqueue' : ''});`,
    ...[
      delimiter ? `if (endsFrames(Delimiter::${delimiter})) e.endFrame();` : '',
      ...(early ? [...encoded(command, false), 'e.takeNumber();'] : []),
      `e.enter(); ${result ? 'result = ' : ''}${call};`,
      hasStatus ? `e.succeeded = ${status} == CL_SUCCESS; if (!e.succeeded) reportFailure("${name}", ${status});` : '',
      enqueues ? 'event = enqueue.askedEvent();' : '',
      ...command.params
        .filter(({ finding }) => finding)
        .map((param) => `${param.declaration} = e.${param.name}${param.shape.kind === 'array' ? '.data()' : ''};`),
      ...(early ? [] : encoded(command, false)),
      ...encoded(command, true),
      result?.kind === 'handle' && result.type === 'cl_mapping'
        ? 'e.u64(e.mapping);'
        : `e.binding = Binding::replace; ${result ? encodeShape(result, 'result') : ''}`,
      'e.commit();',
    ].map((line) => line && `  ${line}`),
    '}',
    enqueues ? 'enqueue.finish();' : '',
    [TRANSFERS, WAITS, /^clGetEvent/].some((observes) => observes.test(name)) ? 'noticeFinishedWork();' : '',
    RECORDER.after.has(name) ? `after::${name}(${args}, result);` : '',
    result ? 'return result;' : '',
  ];
  return `CARBON_EXPORT ${resultType} ${name}(${declarationsOf(params)}) {\n  ${lines.filter(Boolean).join('\n  ')}\n}`;
}

/** Entry points that leave no record: those that hand out others, and those that are refused. */
function unrecordedEntryPoint(name: string): string {
  const { result, params } = tables.commands[name];
  const names = params.map((param) => param.name);
  const reason = reasonIn(REFUSED, name);
  const lines = [
    ...passOn(name, result, names),
    reason ? `refuse("${name}", "${reason}");` : '',
    reason ? failure(result, names, 'CL_INVALID_OPERATION') : 'const ApiScope scope;',
    reason ? '' : `return offeredFunction(func_name, driver().${name}(${names.join(', ')}));`,
  ];
  const list = params.map((param) => `${reason ? 'uintptr_t' : typeOf(param)} ${param.name}`).join(', ');
  return `CARBON_EXPORT ${result} ${name}(${list}) {\n  ${lines.filter(Boolean).join('\n  ')}\n}`;
}

const recordPrototype = (command: OpenClCommand): string => `${command.names[0]}(${declarationsOf(command.params)})`;

function hooksHeader(api: OpenClApi): string {
  const declare = (
    level: keyof typeof RECORDER,
    prototype: (command: OpenClCommand, list: string) => string,
  ): string => {
    const commands = api.commands.filter(({ names }) => RECORDER[level].has(names[0]));
    const lines = commands.map((command) => `${prototype(command, declarationsOf(cParameters(command)))};`);
    return `namespace ${level} {\n${lines.join('\n')}\n}`;
  };
  return `#pragma once
#include "recorder/opencl/record.h"
namespace carbon::opencl {
${declare('before', ({ names }, list) => `void ${names[0]}(${list})`)}
${declare('after', ({ names, resultType }, list) => `void ${names[0]}(${list}, ${resultType} result)`)}
${declare('instead', ({ names, resultType }, list) => `${resultType} ${names[0]}(Record& e, ${list})`)}
namespace record {
${api.commands
  .filter(isOwn)
  .map((command) => `void ${recordPrototype(command)};`)
  .join('\n')}
}
/** The recorder's entry point of this name and the driver's, or nulls. */
std::pair<void*, void*> findEntryPoint(std::string_view name);
}
`;
}

/** The recorder's entry points, and the declarations of its hand-written cases. */
export function emitRecorder(api: OpenClApi): Record<string, string> {
  const records = api.commands.filter(isOwn).map((command) => {
    const lines = [`Record e(signature::${command.names[0]});`, ...encoded(command, false), ...encoded(command, true)];
    return `void record::${recordPrototype(command)} {\n  ${lines.join('\n  ')}\n  e.commit();\n}`;
  });
  const structs = api.structs
    .filter(({ name }) => name in tables.structs)
    .map(
      ({ name, members }) =>
        `static void encode(Record& e, const ${name}& v) { ${members.map((each) => encodeMember(each, 'v.')).join(' ')} }`,
    );
  const all = Object.keys(tables.commands);
  return {
    'hooks.h': hooksHeader(api),
    'hidden.h': `#pragma once
#include <string_view>
namespace carbon::opencl {
inline bool isOffered(std::string_view extension) {
  for (std::string_view each : {${[...OFFERED].map((name) => `"${name}"`).join(', ')}}) if (extension == each) return true;
  return false;
}
}
`,
    'entry-points.cpp': `#include "opencl/hooks.h"
#include "opencl/signatures.h"
#include "recorder/opencl/encoding-rules.h"
namespace carbon::opencl {
${structs.join('\n')}
${api.commands
  .filter((command) => !isOwn(command))
  .map(entryPoint)
  .join('\n')}
${all
  .filter((name) => UNRECORDED.has(name) || reasonIn(REFUSED, name))
  .map(unrecordedEntryPoint)
  .join('\n')}
${records.join('\n')}
std::pair<void*, void*> findEntryPoint(std::string_view name) {
${all.map((name) => `  if (name == "${name}") return {reinterpret_cast<void*>(${name}), reinterpret_cast<void*>(driver().${name})};`).join('\n')}
  return {};
}
}
`,
  };
}

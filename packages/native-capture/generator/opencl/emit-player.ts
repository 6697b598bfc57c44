import { inWireOrder } from '../api.js';
import { decodeMembers } from '../emit-decoders.js';
import { type OpenClApi, type OpenClCommand, type Parameter, reasonIn, tables } from './build-api.js';
import { NOT_REPLAYED, OWN_HANDLES, REPLAYED_BY_HAND } from './command-overlay.js';
import { cParameters, declarationsOf, namesOf } from './emit-header.js';

/** Carbon's own objects have no handle in the driver, so a hand-written replay gets their ids. */
const asPlayed = (param: Parameter): Parameter =>
  param.shape.kind === 'handle' && OWN_HANDLES.includes(param.shape.type)
    ? { ...param, declaration: `uint64_t ${param.name}`, shape: { kind: 'number', wire: 'u64' } }
    : param;

const overridePrototype = ({ names, params, resultType }: OpenClCommand): string =>
  `${resultType} ${names[0]}(Player& player, Decoding& d, ${declarationsOf(params.map(asPlayed))})`;

function handler(command: OpenClCommand): string {
  const { names, result, resultType } = command;
  const [name] = names;
  const params = command.params.map(asPlayed);
  const call = REPLAYED_BY_HAND.has(name)
    ? `instead::${name}(player, d, ${namesOf(params)})`
    : `required(player.cl().${name})(${namesOf(cParameters(command))})`;
  // The findings of clCreateContextFromType are the devices that it found, which the replay takes as inputs.
  const isOutput = (param: Parameter): boolean => Boolean(param.out && !param.finding);
  // The length of a list that a call fills reads through a count's pointer, which may be null here, so it goes unchecked.
  const unchecked = (line: string): string => line.replace(/^if \(.*\) d\.expect\("\w+", \w+, std::min\(num_.*/, '');
  const references = /^clRetain/.test(name) ? 1 : /^clRelease/.test(name) ? -1 : 0;
  const hasErrorCode = params.some((param) => param.name === 'errcode_ret');
  const lines = [
    'Player& player = static_cast<Player&>(api);',
    'Decoding d(player, from);',
    ...params.map(({ declaration }) => `${declaration}{};`),
    ...decodeMembers(inWireOrder(params).map((param) => ({ ...param, out: isOutput(param) }))).map(
      (line) => `${unchecked(line)} d.outputs = false;`,
    ),
    resultType === 'cl_int' ? 'const cl_int recorded = d.i32();' : '',
    result?.kind === 'handle' ? 'd.result = d.u64();' : '',
    hasErrorCode ? 'const cl_int recorded = errcode_ret ? *errcode_ret : 0;' : '',
    name === 'clSVMAlloc' ? 'const cl_int recorded = d.result ? CL_SUCCESS : CL_INVALID_VALUE;' : '',
    name === 'clCreateKernelsInProgram' ? 'if (kernels) d.expect("kernels", size_kernels, num_names);' : '',
    name === 'clCreateSubDevices' ? 'if (out_devices) num_devices = cl_uint(size_out_devices);' : '',
    'd.finish();',
    result?.kind === 'handle' && name !== 'clLinkProgram'
      ? 'if (recorded && d.result) player.stillborn.insert(d.result);'
      : '',
    // A link that fails still makes a program, for its log.
    result ? `if (recorded != CL_SUCCESS${name === 'clLinkProgram' ? ' && !d.result' : ''}) return;` : '',
    references ? 'if (player.stillborn.contains(d.lastId)) return;' : '',
    'd.requireObjects();',
    hasErrorCode ? 'cl_int error = CL_SUCCESS; errcode_ret = &error;' : '',
    resultType === 'cl_int' ? `player.compare(${call}, recorded);` : `${result ? 'void* made = ' : ''}${call};`,
    hasErrorCode ? 'player.compare(error, recorded);' : '',
    result?.kind === 'handle' && result.type !== 'cl_mapping'
      ? `player.bind(d.result, Kind::${result.type}, made);`
      : '',
    references ? `player.count(d.lastId, ${references});` : 'd.bindOutputs();',
  ];
  return `static void play_${name}(ApiPlayer& api, Decoder& from) {\n  ${lines.filter(Boolean).join('\n  ')}\n}`;
}

/** A handler for each command, and the declarations of the hand-written ones. */
export function emitPlayer(api: OpenClApi): Record<string, string> {
  const overrides = api.commands.filter(({ names }) => REPLAYED_BY_HAND.has(names[0]));
  const structs = api.structs
    .filter(({ name }) => name in tables.structs)
    .map(
      ({ name, members }) =>
        `static void decode(Decoding& d, ${name}& v) { ${decodeMembers(members, 'v.').join(' ')} }`,
    );
  const entries = api.commands.map(
    ({ names: [name] }) => `  if (name == "${name}") return ${reasonIn(NOT_REPLAYED, name) ? 'skip' : `play_${name}`};`,
  );
  return {
    'overrides.h': `#pragma once
#include "player/opencl/decoding.h"
namespace carbon::opencl::instead {
${overrides.map((command) => `${overridePrototype(command)};`).join('\n')}
}
`,
    'handlers.cpp': `#include <algorithm>
#include "opencl/overrides.h"
namespace carbon::opencl {
static void skip(ApiPlayer&, Decoder&) {}
${structs.join('\n')}
${api.commands
  .filter(({ names }) => !reasonIn(NOT_REPLAYED, names[0]))
  .map(handler)
  .join('\n')}
Handler Player::find(std::string_view name) const {
${entries.join('\n')}
  return nullptr;
}
}
`,
  };
}

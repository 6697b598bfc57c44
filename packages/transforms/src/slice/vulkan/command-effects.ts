import type { Call, CommandSignature } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { forEachInput } from '../../core/handles.js';
import { BARRIER_EFFECTS } from './barrier-effects.js';
import { BINDING_EFFECTS, COMPUTE, GRAPHICS, stateKey } from './bound-state.js';
import { DRAW_EFFECTS } from './draw-effects.js';
import { type Effect, effectOf } from './effect-table.js';
import type { Execution } from './execution.js';
import { EVERYTHING, Image, ImageView } from './image.js';
import { Buffer } from './memory.js';
import { PASS_EFFECTS } from './pass-effects.js';
import { QUERY_COMMAND_EFFECTS } from './queries.js';
import { TRANSFER_EFFECTS } from './transfer-effects.js';

const executeSecondaries: Effect<Execution> = (_, run) => {
  for (const { recording } of run.recording.links.get(run.index) ?? []) run.run(recording);
};

/** It may read and write whatever it names. */
function unknown(_: unknown, run: Execution, call: Call): void {
  const work = run.beginWorkItem();
  for (const point of [GRAPHICS, COMPUTE]) run.inherit(point);
  forEachInput(call, (id) => {
    work.modifyBuffer(run.find(id, Buffer));
    work.modifyImage(run.find(id, Image) ?? run.find(id, ImageView)?.image, EVERYTHING);
  });
  run.pin();
}

/** What a `vkCmd…` command does when its command buffer runs, if that is known. */
export function knownCommandEffect(given: string): Effect<Execution> | undefined {
  const name = vulkan.canonical(given);
  if (name === 'vkCmdExecuteCommands') return executeSecondaries;
  // Labels are no part of any work. A set-up ends by opening those that are open at the cut.
  if (/^vkCmd(BeginDebugUtilsLabel|DebugMarkerBegin)EXT$/.test(name))
    return (_, run, call) => run.queue.labels.commands.push(call.at());
  if (/^vkCmd(EndDebugUtilsLabel|DebugMarkerEnd)EXT$/.test(name)) return (_, run) => run.queue.labels.commands.pop();
  if (/^vkCmd(InsertDebugUtilsLabelEXT|DebugMarkerInsertEXT|SetCheckpointNV)$/.test(name)) return () => {};
  const binds = effectOf(BINDING_EFFECTS, name);
  if (binds && name.includes('Constants')) return binds;
  if (binds) {
    return (args, run, call) => {
      binds(args, run, call);
      run.rebinds();
    };
  }
  const tables = [DRAW_EFFECTS, PASS_EFFECTS, TRANSFER_EFFECTS, BARRIER_EFFECTS, QUERY_COMMAND_EFFECTS];
  const effect = tables.map((table) => effectOf(table, name)).find(Boolean);
  return effect ?? (name.startsWith('vkCmdSet') ? (_, run, call) => run.sets(stateKey(call), GRAPHICS) : undefined);
}

const cache = new WeakMap<CommandSignature, Effect<Execution>>();

export function commandEffect(signature: CommandSignature): Effect<Execution> {
  let effect = cache.get(signature);
  if (!effect) {
    effect = knownCommandEffect(signature.name) ?? unknown;
    cache.set(signature, effect);
  }
  return effect;
}

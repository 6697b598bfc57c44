import type { Call } from '@pvrcbn/format';
import type { GlesCall } from '@pvrcbn/native-capture/gles';
import { internalFacts } from '@pvrcbn/native-capture/internal/gles-facts';
import { forEachInput } from '../../core/handles.js';
import type { GlesModel } from './gles-model.js';

const BINDS = /^gl(Bind(Buffer|Texture|Framebuffer|Renderbuffer|VertexBuffer)|BeginQuery|QueryCounter)/;

/** Whether a command makes an object of a name that was never generated. */
export const createsByBinding = (name: string): boolean => BINDS.test(name);

/** Creates, names and destroys objects. `call` is `given` under its core name, and it succeeded. */
export function followLifetimes({ objects, contexts, programs }: GlesModel, given: Call, call: GlesCall): void {
  if (createsByBinding(call.name)) {
    forEachInput(given, (id, type) => {
      if (!objects.isLive(id) && !objects.wasDestroyed(id)) objects.create(id, type, given.at());
    });
  }
  if (!call.name.startsWith('glGet')) objects.createOutputs(given);
  const parameter = internalFacts.destroyed[call.name];
  for (const id of parameter ? [given.args[parameter] as number | number[]].flat() : []) objects.destroy(id, given);
  if (call.name === 'glDeleteProgram') {
    const { program } = call.args;
    const current = [...contexts.all.values()].some((context) => context.program === program);
    if (!current && !programs.inPipeline(program)) objects.destroy(program, given);
  } else if (call.name === 'glObjectLabel') objects.rename(Number(call.args.name), call.args.label);
  else if (call.name === 'glLabelObjectEXT') objects.rename(Number(call.args.object), call.args.label);
}

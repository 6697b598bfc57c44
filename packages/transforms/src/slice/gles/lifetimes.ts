import type { Call } from '@pvrcbn/format';
import { type Commands, gles } from '@pvrcbn/native-capture/gles';
import { internalFacts } from '@pvrcbn/native-capture/internal/gles-facts';
import { forEachInput } from '../../core/handles.js';
import { type CreatingOnly, Creation } from '../creation.js';
import type { Setup } from '../setup.js';
import { MadeStep, Step } from '../step.js';
import { type Action, type Effect, type Effects, each } from './action.js';
import { BufferObject } from './buffers.js';
import { Feedback } from './containers.js';
import type { ObjectClass } from './context.js';
import { Framebuffer } from './framebuffers.js';
import { GlObject } from './gl-object.js';
import { Image } from './image.js';
import { Program, Shader } from './programs.js';
import { Query } from './queries.js';

/** From each command that destroys objects to the parameter that names them. */
const DESTROYED: Readonly<Record<string, string>> = {
  ...internalFacts.destroyed,
  glDeleteShader: 'shader',
  glDeleteProgram: 'program',
  eglDestroyContext: 'ctx',
  eglDestroySurface: 'surface',
};

const destroyedBy = (call: Call): string | undefined => DESTROYED[gles.canonical(call.name)];
const idsIn = (call: Call, parameter = ''): number[] => [(call.args[parameter] ?? []) as number | number[]].flat();

export function withoutMissing(call: Call, missing: (id: number) => boolean): Call | undefined {
  const parameter = destroyedBy(call);
  if (!parameter) return call;
  const ids = idsIn(call, parameter);
  const left = ids.filter((id) => !id || !missing(id));
  if (left.length === ids.length) return call;
  return left.length ? call.with({ [parameter]: left, ['n' in call.args ? 'n' : 'count']: left.length }) : undefined;
}

/** Binding a name that was never generated creates its object. */
export function forEachImplied(call: Call, visit: (id: number) => void): void {
  if (/^gl(Bind|BeginQuery|QueryCounter)/.test(call.name)) forEachInput(call, visit);
}

/** Makes the action's step the end of the objects that the call destroys, and returns them. */
export function destroying(action: Action): GlObject[] {
  const call = action.call.at();
  const objects = idsIn(call, destroyedBy(call))
    .flatMap((id) => action.world.find(id) ?? [])
    .filter(({ alive }) => alive);
  // Not the objects themselves, whose contents would then last as long as this step.
  const creations = new Map(objects.map(({ id, creation }) => [id, creation]));
  action.become(
    new MadeStep(action.tracker, (setup) => {
      const made = (creation?: Step): boolean => creation !== undefined && setup.has(creation);
      return [withoutMissing(call, (id) => !made(creations.get(id))) ?? []].flat();
    }),
  );
  return objects;
}

/** The binding points of objects that hold others, with the type of each one's default. */
const CONTAINERS = Object.entries({
  'vertex array': 'GLVertexArray',
  'draw framebuffer': 'GLFramebuffer',
  'read framebuffer': 'GLFramebuffer',
  feedback: 'GLTransformFeedback',
});

/** Deleting an object unbinds it from the current context, and from the containers that are bound there. */
function unbind({ context, tracker, step: deletion }: Action, object: GlObject): void {
  const holders = CONTAINERS.map(
    ([key, type]) => context.state.get(key)?.value?.object ?? context.existingDefault(type),
  );
  for (const holder of [...holders, context]) {
    for (const [key, { step, value }] of holder?.state.entries() ?? []) {
      // The deletion has this effect only in a set-up that has bound the object.
      if (value?.object === object) holder?.state.set(key, tracker.run(new Step(tracker).need(step).need(deletion)));
    }
  }
}

function deleteNames(action: Action): void {
  const objects = destroying(action);
  if (objects.some((object) => object instanceof BufferObject || object instanceof Image)) {
    for (const [key] of CONTAINERS) action.read(action.context.state, key);
  }
  for (const object of objects) {
    if (object instanceof BufferObject) object.store?.freeze();
    // An active query goes on until it is ended.
    if (!(object instanceof Query)) unbind(action, object);
    action.context.group.objects.delete(object);
    action.tracker.destroy(object, action.step);
  }
}

export const creatingOnly: CreatingOnly = (call, wanted) => {
  const [count, names, ...others] = call.signature.params.filter(({ name }) => name !== 'error');
  if (!/^gl(Gen|Create)/.test(call.name) || !names?.out || others.length) return call;
  const left = idsIn(call, names.name).filter(wanted);
  return call.with({ [count.name]: left.length, [names.name]: left });
};

/** The ids that a set-up has generated ahead of the program's own call. */
export class GeneratedEarly {
  readonly ids = new Set<number>();
}

class Generation extends Creation {
  override write(setup: Setup): Call[] {
    const [call, { ids }] = [this.forSetup(setup, creatingOnly), setup.local(GeneratedEarly)];
    if (!this.made.some(({ id }) => ids.has(id))) return [call];
    return [creatingOnly(call, (id) => !ids.has(id))].filter(({ args }) => args.n);
  }
}

function generates(name: keyof Commands, parameter: string, Class: ObjectClass, type: string): Effects {
  const effect: Effect = (action) => {
    const creation = action.become(new Generation(action.tracker, action.call));
    for (const id of idsIn(action.call, parameter)) creation.made.push(action.create(id, Class, type));
  };
  return { [name]: effect };
}

export const lifetimeEffects: Effects = {
  ...generates('glGenBuffers', 'buffers', BufferObject, 'GLBuffer'),
  ...generates('glGenTextures', 'textures', Image, 'GLTexture'),
  ...generates('glGenRenderbuffers', 'renderbuffers', Image, 'GLRenderbuffer'),
  ...generates('glGenFramebuffers', 'framebuffers', Framebuffer, 'GLFramebuffer'),
  ...generates('glGenSamplers', 'samplers', GlObject, 'GLSampler'),
  ...generates('glGenVertexArrays', 'arrays', GlObject, 'GLVertexArray'),
  ...generates('glGenQueries', 'ids', Query, 'GLQuery'),
  ...generates('glGenTransformFeedbacks', 'ids', Feedback, 'GLTransformFeedback'),
  ...generates('glGenProgramPipelines', 'pipelines', GlObject, 'GLProgramPipeline'),
  ...generates('glCreateMemoryObjectsEXT', 'memoryObjects', GlObject, 'GLMemory'),
  ...each(
    [
      'glDeleteBuffers',
      'glDeleteTextures',
      'glDeleteRenderbuffers',
      'glDeleteFramebuffers',
      'glDeleteSamplers',
      'glDeleteVertexArrays',
      'glDeleteQueries',
      'glDeleteTransformFeedbacks',
      'glDeleteProgramPipelines',
      'glDeleteMemoryObjectsEXT',
      'glDeleteSync',
    ],
    deleteNames,
  ),
  ...each(['glDeleteShader', 'glDeleteProgram'], (action) => {
    for (const object of destroying(action)) {
      // What holds it keeps its name valid, so a set-up that makes it needs them too.
      if (object instanceof Shader) for (const holder of object.holders.values()) object.need(holder);
      for (const user of object instanceof Program ? [...action.context.group.contexts, ...object.pipelines] : []) {
        for (const [, { step, value }] of user.state.entries()) if (value?.object === object) object.need(step);
      }
      action.context.group.objects.delete(object);
      action.world.destroyLingering(object, action.step);
    }
  }),
  ...each(['glObjectLabel', 'glLabelObjectEXT'], (action, args) => {
    const object = action.object(Number('name' in args ? args.name : args.object), GlObject);
    if (!object) return;
    object.label = args.label ?? undefined;
    object.setFact('label', action.step);
  }),
};

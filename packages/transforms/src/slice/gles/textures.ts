// The bindings and parameters of textures and samplers.
import { GL } from '@pvrcbn/native-capture/gles';
import { type Action, type Effects, each } from './action.js';
import { BufferObject } from './buffers.js';
import { GlObject } from './gl-object.js';
import { Image } from './image.js';
import type { Level } from './level.js';

export const isFace = (target: number): boolean =>
  target >= GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
export const faceOf = (target: number): number => (isFace(target) ? target - GL.GL_TEXTURE_CUBE_MAP_POSITIVE_X : 0);
const activeUnit = (action: Action): number => action.read(action.context.state, 'unit')?.number ?? 0;

export const textureAt = (action: Action, unit: number, target: number): Image =>
  action.boundOrDefault(`texture ${unit} ${target}`, Image, 'GLTexture', `texture ${target}`);

/** The texture that a call on `target` edits. */
export function boundTexture(action: Action, target: number): Image {
  const own = isFace(target) ? GL.GL_TEXTURE_CUBE_MAP : target;
  const texture = textureAt(action, activeUnit(action), own);
  texture.target = own;
  return texture;
}

/** The levels between the texture's base and its last. */
export function sampledLevels({ state, levels }: Image): [number, Level][] {
  const last = Math.max(...levels.keys());
  const base = Math.min(state.get(GL.GL_TEXTURE_BASE_LEVEL)?.value?.number ?? 0, last);
  const top = Math.max(state.get(GL.GL_TEXTURE_MAX_LEVEL)?.value?.number ?? last, base);
  return [...levels].filter(([index]) => index >= base && index <= top);
}

function setParameter(
  action: Action,
  owner: GlObject | undefined,
  args: { pname: number; param?: unknown; params?: unknown },
): void {
  const [value] = [args.param ?? args.params].flat();
  if (owner) action.set(owner.state, args.pname, { number: Number(value) });
}

function attachBuffer(action: Action, target: number, id: number, range: { offset?: number; size?: number }): void {
  const object = action.object(id, BufferObject);
  action.need(object?.store);
  action.set(boundTexture(action, target).state, 'buffer', { ...range, object });
}

export const textureEffects: Effects = {
  glActiveTexture: (action, { texture }) =>
    action.set(action.context.state, 'unit', { number: texture - GL.GL_TEXTURE0 }),
  glBindTexture(action, { target, texture }) {
    const object = action.binding(texture, Image, 'GLTexture');
    if (object) object.target = target;
    action.set(action.context.state, `texture ${activeUnit(action)} ${target}`, { object });
  },
  glBindSampler: (action, { unit, sampler }) =>
    action.set(action.context.state, `sampler ${unit}`, { object: action.object(sampler, GlObject) }),
  glBindImageTexture(action, { unit, texture, level, layered, layer, access }) {
    const object = action.object(texture, Image);
    object?.prepare(action);
    const layers = layered || object?.levels.get(level)?.shape.depth === 1 ? {} : { layer, layers: 1 };
    action.set(action.context.state, `image ${unit}`, {
      object,
      level,
      ...layers,
      readOnly: access === GL.GL_READ_ONLY,
    });
  },
  ...each(
    [
      'glTexParameterf',
      'glTexParameteri',
      'glTexParameterfv',
      'glTexParameteriv',
      'glTexParameterIiv',
      'glTexParameterIuiv',
    ],
    (action, args) => setParameter(action, boundTexture(action, args.target), args),
  ),
  ...each(
    [
      'glSamplerParameterf',
      'glSamplerParameteri',
      'glSamplerParameterfv',
      'glSamplerParameteriv',
      'glSamplerParameterIiv',
      'glSamplerParameterIuiv',
    ],
    (action, args) => setParameter(action, action.object(args.sampler, GlObject), args),
  ),
  glTexBuffer: (action, { target, buffer }) => attachBuffer(action, target, buffer, {}),
  glTexBufferRange: (action, { target, buffer, offset, size }) =>
    attachBuffer(action, target, buffer, { offset: Number(offset), size: Number(size) }),
};

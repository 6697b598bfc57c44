import { GL } from '@pvrcbn/native-capture/gles';
import type { StartEdit } from '../experiment.js';
import { contextEdit } from './context-edit.js';

const [MIN, MAG] = [GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER];
const DEFAULTS = [
  { pname: MAG, param: GL.GL_NEAREST },
  { pname: MIN, param: GL.GL_NEAREST_MIPMAP_NEAREST },
];
const UNFILTERED = [GL.GL_TEXTURE_BUFFER, GL.GL_TEXTURE_2D_MULTISAMPLE, GL.GL_TEXTURE_2D_MULTISAMPLE_ARRAY];

function simple(pname: number, value: number): number {
  if (pname === GL.GL_TEXTURE_MAX_ANISOTROPY_EXT) return 1;
  return value === GL.GL_LINEAR || value === GL.GL_NEAREST ? GL.GL_NEAREST : GL.GL_NEAREST_MIPMAP_NEAREST;
}

export const glesSimpleSampling: StartEdit = () => {
  const seen = new Set([0]);
  return contextEdit(({ call, given, make }) => {
    if (call.name === 'glGenSamplers') {
      const samplers = call.args.samplers ?? [];
      return [
        given,
        ...samplers.flatMap((sampler) => DEFAULTS.map((each) => make('glSamplerParameteri', { sampler, ...each }))),
      ];
    }
    if (call.name === 'glBindTexture' && !seen.has(call.args.texture) && !UNFILTERED.includes(call.args.target)) {
      const { target, texture } = call.args;
      seen.add(texture);
      const defaults = DEFAULTS.map((each) =>
        target === GL.GL_TEXTURE_EXTERNAL_OES ? { ...each, param: GL.GL_NEAREST } : each,
      );
      return [given, ...defaults.map((each) => make('glTexParameteri', { target, ...each }))];
    }
    const pname = given.args.pname as number;
    if (!/^gl(Tex|Sampler)Parameter/.test(call.name) || ![MIN, MAG, GL.GL_TEXTURE_MAX_ANISOTROPY_EXT].includes(pname))
      return undefined;
    const key = 'params' in given.args ? 'params' : 'param';
    const value = given.args[key] as number | number[];
    return given.with({ [key]: Array.isArray(value) ? [simple(pname, value[0])] : simple(pname, value) });
  });
};

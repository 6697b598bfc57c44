import { GL, type GLAttribute } from '@pvrcbn/native-capture/gles';
import { attributeIndices } from '../../model/gles/uniform-types.js';
import { type Action, type Effects, each } from './action.js';
import { BufferObject, boundBuffer, useRange } from './buffers.js';
import { boundVertexArray } from './containers.js';
import { GlObject } from './gl-object.js';

/** Reads the attributes that a program uses, and no others: a stale array must not hold its buffer in a trim. */
export function readVertices(action: Action, attributes: readonly GLAttribute[]): void {
  const { state } = boundVertexArray(action);
  for (const attribute of attributes) {
    for (const index of attributeIndices(attribute)) {
      if (!action.read(state, `enabled ${index}`)?.number) {
        action.read(action.context.state, `attribute ${index}`);
        continue;
      }
      action.read(state, `format ${index}`);
      const binding = action.read(state, `binding ${index}`)?.number ?? index;
      action.read(state, `divisor ${binding}`);
      useRange(action, action.read(state, `buffer ${binding}`));
    }
  }
}

const set = (action: Action, key: string, number?: number): void =>
  action.set(boundVertexArray(action).state, key, { number });

export const vertexArrayEffects: Effects = {
  glBindVertexArray: (action, { array }) =>
    action.set(action.context.state, 'vertex array', { object: action.binding(array, GlObject, 'GLVertexArray') }),
  glEnableVertexAttribArray: (action, { index }) => set(action, `enabled ${index}`, 1),
  glDisableVertexAttribArray: (action, { index }) => set(action, `enabled ${index}`, 0),
  ...each(['glVertexAttribPointer', 'glVertexAttribIPointer'], (action, { index }) => {
    const { state } = boundVertexArray(action);
    action.set(state, `format ${index}`);
    action.set(state, `binding ${index}`);
    action.set(state, `buffer ${index}`, { object: boundBuffer(action, GL.GL_ARRAY_BUFFER)?.object });
  }),
  glVertexAttribDivisor(action, { index }) {
    set(action, `binding ${index}`);
    set(action, `divisor ${index}`);
  },
  ...each(['glVertexAttribFormat', 'glVertexAttribIFormat'], (action, { attribindex }) =>
    set(action, `format ${attribindex}`),
  ),
  glVertexAttribBinding: (action, { attribindex, bindingindex }) => set(action, `binding ${attribindex}`, bindingindex),
  glVertexBindingDivisor: (action, { bindingindex }) => set(action, `divisor ${bindingindex}`),
  glBindVertexBuffer: (action, { bindingindex, buffer }) =>
    action.set(boundVertexArray(action).state, `buffer ${bindingindex}`, {
      object: action.binding(buffer, BufferObject, 'GLBuffer'),
    }),
  ...each(
    [
      'glVertexAttrib1f',
      'glVertexAttrib2f',
      'glVertexAttrib3f',
      'glVertexAttrib4f',
      'glVertexAttrib1fv',
      'glVertexAttrib2fv',
      'glVertexAttrib3fv',
      'glVertexAttrib4fv',
      'glVertexAttribI4i',
      'glVertexAttribI4ui',
      'glVertexAttribI4iv',
      'glVertexAttribI4uiv',
    ],
    (action, { index }) => action.set(action.context.state, `attribute ${index}`),
  ),
};

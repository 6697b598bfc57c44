// Steps that fill, map, use and delete buffers.
import { GL } from '@pvrcbn/native-capture/gles';
import { digestBound, drawTarget } from './framebuffer-steps.js';
import { type Buffer, type Program, SIDE } from './program.js';
import { noise, textList } from './script.js';
import { STIR_BUFFER, shapes } from './shaders.js';

export const BYTES = 2048;
const MOST_BUFFERS = 2;
const { GL_MAP_READ_BIT: READ, GL_MAP_WRITE_BIT: WRITE } = GL;
const PERSISTENT = READ | WRITE | GL.GL_MAP_PERSISTENT_BIT_EXT | GL.GL_MAP_COHERENT_BIT_EXT;

function newBuffer(p: Program): Buffer {
  const [name, target, data] = [p.script.generate('Buffers'), 'COPY_WRITE_BUFFER', noise(p.random(), BYTES)];
  p.bindBuffer(target, name);
  const stays = p.random(4) === 0;
  if (stays) p.call('glBufferStorageEXT', target, BYTES, data, PERSISTENT | GL.GL_DYNAMIC_STORAGE_BIT_EXT);
  else p.call('glBufferData', target, BYTES, data, 'DYNAMIC_DRAW');
  const buffer = {
    name,
    persistent: stays ? p.script.result('glMapBufferRange', target, 0, BYTES, PERSISTENT) : undefined,
  };
  p.group.buffers.push(buffer);
  return buffer;
}

const isIdle = (buffer: Buffer): boolean => !buffer.mapping && !buffer.capturing;

/** One that a command may use. */
export function idleBuffer(p: Program): Buffer | undefined {
  const { buffers } = p.group;
  return buffers.length < MOST_BUFFERS && (!buffers.length || p.random(2))
    ? newBuffer(p)
    : p.pick(buffers.filter(isIdle));
}

export function unmap(p: Program, buffer: Buffer): void {
  const { pointer, size, explicit } = buffer.mapping;
  p.bindBuffer('COPY_READ_BUFFER', buffer.name);
  if (size) p.call('poke', pointer, 0, noise(p.random(), size));
  if (explicit) p.call('glFlushMappedBufferRange', 'COPY_READ_BUFFER', 0, size);
  p.call('glUnmapBuffer', 'COPY_READ_BUFFER');
  buffer.mapping = undefined;
}

/** Reads all of it through a buffer texture. Without `buffer`, that has the one it had, which may have been deleted. */
export function lookAtBuffer(p: Program, buffer: Buffer | undefined, remembers = false): void {
  const name = p.user.bufferTexture?.name ?? p.script.generate('Textures');
  p.bindTexture('TEXTURE_BUFFER', name);
  if (buffer && buffer !== p.user.bufferTexture?.buffer)
    p.call('glTexBuffer', 'TEXTURE_BUFFER', 'RGBA32UI', buffer.name);
  p.user.bufferTexture = { name, buffer: buffer ?? p.user.bufferTexture.buffer };
  digestBound(p, 'TEXTURE_BUFFER', 'u', [SIDE, SIDE, BYTES / 1024, 0], remembers);
}

export function stir(p: Program, buffer: Buffer, offset: number, recalls: boolean): void {
  p.useShaders(STIR_BUFFER, recalls);
  p.bindRange('SHADER_STORAGE_BUFFER', buffer.name, offset, 64);
  p.call('glDispatchCompute', 1, 1, 1);
  p.call('glMemoryBarrier', 'ALL_BARRIER_BITS');
}

const withBuffer = (work: (p: Program, buffer: Buffer) => void) => (p: Program) => {
  const buffer = idleBuffer(p);
  if (buffer) work(p, buffer);
};

/** Returns false if the program has been deleted and is gone. */
function useShapes(p: Program): boolean {
  if (p.shapes?.deleted && !p.script.isBound('program', p.shapes.name)) p.shapes = undefined;
  if (!p.shapes && p.alone && !p.user.thread) {
    const [name, fragment] = p.link(shapes('rgba'));
    p.shapes = { name, fragment };
  }
  if (!p.shapes || p.user.thread) return false;
  p.useProgram(p.shapes.name);
  return true;
}

export const BUFFER_STEPS = {
  writeBuffer: withBuffer((p, { name }) => {
    const [target, size] = [p.pick(['COPY_WRITE_BUFFER', 'ARRAY_BUFFER']), 1 + p.random(300)];
    p.bindBuffer(target, name);
    p.call('glBufferSubData', target, p.random(200), size, noise(p.random(), size));
  }),
  renewBuffer: withBuffer((p, { name, persistent }) => {
    p.bindBuffer('COPY_WRITE_BUFFER', name);
    if (!persistent) p.call('glBufferData', 'COPY_WRITE_BUFFER', BYTES, noise(p.random(), BYTES), 'STREAM_DRAW');
  }),
  copyBuffer: withBuffer((p, from) => {
    const to = idleBuffer(p);
    p.bindBuffer('COPY_READ_BUFFER', from.name);
    p.bindBuffer('COPY_WRITE_BUFFER', to.name);
    p.call(
      'glCopyBufferSubData',
      'COPY_READ_BUFFER',
      'COPY_WRITE_BUFFER',
      400 + p.random(100),
      p.random(200),
      1 + p.random(200),
    );
  }),
  stir: withBuffer((p, buffer) => stir(p, buffer, 64 * p.random(8), p.random(2) > 0)),
  lookAtBuffer(p: Program) {
    const old = p.user.bufferTexture?.buffer;
    const buffer = old && isIdle(old) && p.random(2) ? old : idleBuffer(p);
    if (buffer) lookAtBuffer(p, buffer, p.random(2) > 0);
  },
  /** A mapping may stay open for frames. */
  map: withBuffer((p, buffer) => {
    const [offset, size] = p.pick([
      [0, BYTES],
      [0, 256],
      [100, 200],
    ]);
    if (buffer.persistent) {
      p.call('glFinish');
      p.call('peek', buffer.persistent, BYTES);
      p.call('poke', buffer.persistent, offset, noise(p.random(), 40));
      return;
    }
    const [explicit, invalidate] = [GL.GL_MAP_FLUSH_EXPLICIT_BIT, GL.GL_MAP_INVALIDATE_RANGE_BIT];
    const access = p.pick([READ, READ, WRITE, READ | WRITE, WRITE | explicit, WRITE | invalidate]);
    p.bindBuffer('COPY_READ_BUFFER', buffer.name);
    const pointer = p.script.result('glMapBufferRange', 'COPY_READ_BUFFER', offset, size, access);
    if (access & READ) p.call('peek', pointer, size);
    const written = access & invalidate ? size : access & WRITE ? 40 : 0;
    buffer.mapping = { pointer, size: written, explicit: Boolean(access & explicit) };
    if (p.random(2)) unmap(p, buffer);
  }),
  unmap(p: Program) {
    for (const buffer of p.group.buffers) if (buffer.mapping) unmap(p, buffer);
  },
  deleteBuffer(p: Program) {
    const buffer = p.pick(p.group.buffers.filter(isIdle));
    if (!buffer) return;
    const { vertices } = p.user;
    if (vertices?.buffer === buffer && p.script.isBound('array', vertices.array)) vertices.buffer = undefined;
    p.delete('Buffers', buffer.name);
    buffer.deleted = true;
    p.group.buffers.splice(p.group.buffers.indexOf(buffer), 1);
  },
  drawShapes(p: Program) {
    const { script, user } = p;
    const buffer = user.vertices?.buffer && p.random(3) ? user.vertices.buffer : idleBuffer(p);
    const framebuffer = p.alone && buffer && isIdle(buffer) ? drawTarget(p) : undefined;
    if (!framebuffer || framebuffer.color?.image.format.prefix || !useShapes(p)) return;
    user.vertices ??= { array: script.generate('VertexArrays') };
    script.set('array', 'glBindVertexArray', user.vertices.array);
    if (buffer !== user.vertices.buffer) {
      p.bindBuffer('ARRAY_BUFFER', buffer.name);
      p.call('glVertexAttribPointer', 3, 4, 'UNSIGNED_BYTE', 1, 0, 4 * p.random(16));
      p.call('glEnableVertexAttribArray', 3);
      p.call('glBindBuffer', 'ELEMENT_ARRAY_BUFFER', buffer.name);
      user.vertices.buffer = buffer;
    }
    if (p.random(2)) p.call('glDrawArrays', 'TRIANGLES', p.random(16), 12);
    else p.call('glDrawElements', 'TRIANGLES', 12, 'UNSIGNED_BYTE', p.random(100));
  },
  editShapes(p: Program) {
    if (!useShapes(p)) return;
    const { name, fragment } = p.shapes;
    const choice = p.random(8);
    if (choice < 5)
      p.call(
        'glUniform4fv',
        2 + p.random(2),
        1 + p.random(2),
        `F${Array.from({ length: 8 }, () => p.random(16) / 16)}`,
      );
    else if (choice < 7) {
      p.call('glShaderSource', fragment, 1, textList(shapes('gbra').FRAGMENT_SHADER), 0);
      p.call('glCompileShader', fragment);
      if (choice === 5) p.call('glLinkProgram', name);
    } else {
      p.call('glDeleteProgram', name);
      p.shapes.deleted = true;
    }
  },
};

// Calls that fail, which must change nothing, and odd ones that do no harm.
import { idleBuffer } from './buffer-steps.js';
import { someImage } from './image-steps.js';
import type { Program } from './program.js';
import { addressOf, integers, noise } from './script.js';

const MISTAKES: ((p: Program) => void)[] = [
  (p) => p.call('! glBindTexture', 'TEXTURE_3D', p.group.constant),
  (p) => p.call('! glScissor', 0, 0, -1, 4),
  (p) => p.call('! glClear', 0x4501),
  (p) => p.call('! glEnable', 'TEXTURE_3D'),
  (p) => p.call('! glUseProgram', 999999),
  (p) => p.call('! glActiveTexture', 5),
  (p) => p.call('! glDeleteTextures', -1, addressOf(p.group.constant)),
  (p) => p.call('! glDrawArrays', 'TRIANGLES', 0, -3),
  (p) => p.call('! glEndQuery', 'ANY_SAMPLES_PASSED_CONSERVATIVE'),
  (p) => {
    const image = someImage(p, ({ upload }) => Boolean(upload), /^TEXTURE_2D$/);
    p.bindTexture(image.target, image.name);
    p.unpackFrom(0);
    p.call('! glTexSubImage2D', image.target, 0, 1, 0, 8, 8, ...image.format.upload, noise(1, 1024));
    p.call('! glTexStorage2D', image.target, 9, 'RGBA8', 4, 4);
    p.call('glTexSubImage2D', image.target, 0, 0, 0, 0, 0, ...image.format.upload, noise(1, 16));
  },
  (p) => {
    const buffer = idleBuffer(p);
    if (!buffer) return;
    p.bindBuffer('COPY_WRITE_BUFFER', buffer.name);
    p.call('! glBufferSubData', 'COPY_WRITE_BUFFER', 2000, 100, noise(1, 100));
    p.call('! glBufferData', 'COPY_WRITE_BUFFER', 16, noise(1, 16), 'TEXTURE_2D');
    p.call('! glMapBufferRange', 'COPY_WRITE_BUFFER', 0, 4096, 'MAP_WRITE_BIT');
    if (!buffer.persistent) p.call('! glUnmapBuffer', 'COPY_WRITE_BUFFER');
    p.call('glBufferSubData', 'COPY_WRITE_BUFFER', 8, 0, noise(1, 4));
  },
  (p) => p.call('glDeleteTextures', 2, integers(0, 999999)),
  (p) => p.call('glDeleteProgram', 0),
  (p) => {
    const name = p.script.generate('Buffers');
    p.delete('Buffers', name);
    p.delete('Buffers', name);
    // Binding the name makes another buffer, of no size.
    p.bindBuffer('COPY_READ_BUFFER', name);
    p.call('glBufferData', 'COPY_READ_BUFFER', 0, 0, 'STATIC_DRAW');
    p.delete('Buffers', name);
  },
];

export const MISTAKE_STEPS = { mistake: (p: Program) => p.pick(MISTAKES)(p) };

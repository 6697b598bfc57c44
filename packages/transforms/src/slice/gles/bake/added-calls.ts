import type { Call, Input } from '@pvrcbn/format';
import { type Commands, GL, gles } from '@pvrcbn/native-capture/gles';
import type { Setup } from '../../setup.js';

/** Covers the viewport with a triangle. */
const VERTEX_SHADER = `#version 300 es
out float captured;
void main() {
  gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0, 1);
  gl_PointSize = 1.0;
  captured = 0.0;
}`;

const GENERATED = {
  glGenBuffers: 'buffers',
  glGenFramebuffers: 'framebuffers',
  glGenRenderbuffers: 'renderbuffers',
  glGenTextures: 'textures',
} as const;

/** Ordinary calls that a set-up makes on one thread. */
export class AddedCalls {
  constructor(
    readonly setup: Setup,
    private readonly thread: number,
    readonly list: Call[] = [],
  ) {}

  add<Name extends keyof Commands>(
    name: Name,
    args: Input<Commands[Name]['args']>,
    result?: Input<Commands[Name]['result']>,
  ): void {
    this.list.push(gles.create(name, args, { thread: this.thread, result }));
  }

  generate(name: keyof typeof GENERATED): number {
    const id = this.setup.freshId();
    this.add(name, { n: 1, [GENERATED[name]]: [id] });
    return id;
  }

  /** Links a program whose three vertices cover the viewport. With `captures`, each gives transform feedback a float. */
  link(fragmentShader: string, linked: Input<Commands['glLinkProgram']['args']>['linked'], captures = false): number {
    const program = this.setup.freshId();
    this.add('glCreateProgram', {}, program);
    for (const text of [VERTEX_SHADER, fragmentShader]) {
      const shader = this.setup.freshId();
      this.add(
        'glCreateShader',
        { type: text === VERTEX_SHADER ? GL.GL_VERTEX_SHADER : GL.GL_FRAGMENT_SHADER },
        shader,
      );
      this.add('glShaderSource', { shader, count: 1, string: [text] });
      this.add('glCompileShader', { shader });
      this.add('glAttachShader', { program, shader });
      this.add('glDeleteShader', { shader });
    }
    const varyings = { count: 1, varyings: ['captured'], bufferMode: GL.GL_INTERLEAVED_ATTRIBS };
    if (captures) this.add('glTransformFeedbackVaryings', { program, ...varyings });
    this.add('glLinkProgram', { program, linked });
    return program;
  }
}

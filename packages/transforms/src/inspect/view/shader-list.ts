import { execFile } from 'node:child_process';
import { type Trace, UsageError } from '@pvrcbn/format';
import { type Shader, shadersOf } from '../../export/shaders-of.js';
import type { ShaderEntry } from './protocol.js';

/** The commands that give code to a driver, and those that say what a shader is. */
const ABOUT_SHADERS = /^(vkCreate(Shader|.*Pipelines)|clCreateProgram|gl(Create|Delete)Shader|glShaderSource)/;

function disassembled(bytes: Uint8Array): Promise<string> {
  return new Promise((resolve) => {
    const child = execFile('spirv-dis', ['-'], { timeout: 10_000, maxBuffer: 2 ** 26 }, (error, text, complaint) => {
      if (error?.code === 'ENOENT')
        resolve('This is SPIR-V. Install spirv-dis (the package spirv-tools) to read it here.');
      else resolve(error ? `spirv-dis could not read this module:\n${complaint}` : text);
    });
    child.stdin?.on('error', () => {}).end(bytes);
  });
}

export class ShaderList {
  #all?: Promise<Shader[]>;

  constructor(private readonly trace: Trace) {}

  async entries(): Promise<ShaderEntry[]> {
    const shaders = await this.#shaders();
    return shaders.map(({ id, extension, bytes }, index) => ({
      index,
      id,
      fileName: `${id}.${extension}`,
      size: bytes.length,
    }));
  }

  async shader(index: number): Promise<Shader> {
    const shader = (await this.#shaders())[index];
    if (!shader) throw new UsageError(`there is no shader ${index}`);
    return shader;
  }

  async text(index: number): Promise<string> {
    const { language, bytes } = await this.shader(index);
    if (language === 'binary') return "This is a driver's own binary, which has no text.";
    return language === 'spirv' ? disassembled(bytes) : new TextDecoder().decode(bytes);
  }

  #shaders(): Promise<Shader[]> {
    this.#all ??= (async () => {
      const names = Object.keys(this.trace.info.callsByName).filter((name) => ABOUT_SHADERS.test(name));
      const shaders: Shader[] = [];
      for await (const shader of shadersOf(this.trace.calls({ names }))) shaders.push(shader);
      return shaders;
    })();
    return this.#all;
  }
}

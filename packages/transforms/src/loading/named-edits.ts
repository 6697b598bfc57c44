import { constantColour } from '../transforms/constant-colour.js';
import { cutAfter } from '../transforms/cut-after.js';
import { delimitFrames } from '../transforms/delimit-frames.js';
import { dropQueries } from '../transforms/drop-queries.js';
import { minimalTextures } from '../transforms/minimal-textures.js';
import { onePixelViewport } from '../transforms/one-pixel-viewport.js';
import { onePrimitive } from '../transforms/one-primitive.js';
import { overdraw } from '../transforms/overdraw.js';
import { replaceShader } from '../transforms/replace-shader.js';
import { simpleSampling } from '../transforms/simple-sampling.js';
import { wireframe } from '../transforms/wireframe.js';
import type { NamedTransform } from './named-transform.js';

/** The edits and experiments that `carbon transform --use` knows by name. */
export const NAMED_EDITS: Readonly<Record<string, NamedTransform>> = {
  cutAfter: {
    summary: 'end the trace at a call or a subcommand, and show its target',
    options: { at: "a call's number, or SUBMIT.BUFFER.COMMAND" },
    create: (options) => cutAfter({ at: options.text('at') }),
  },
  dropQueries: { summary: 'drop the calls that change nothing', create: dropQueries },
  delimitFrames: {
    summary: 'end frames at other calls',
    options: { delimiters: 'a list of frame delimiters, such as glFinish,glFlush' },
    create: (options) => delimitFrames({ delimiters: options.text('delimiters').split(/\s*,\s*/) }),
  },
  wireframe: { summary: 'draw only the edges of triangles', create: wireframe },
  overdraw: { summary: 'show how many fragments reach each pixel', create: overdraw },
  onePixelViewport: { summary: 'shrink every viewport to one pixel', create: onePixelViewport },
  minimalTextures: { summary: 'shrink textures to one texel', create: minimalTextures },
  onePrimitive: { summary: 'draw one primitive a draw', create: onePrimitive },
  constantColour: {
    summary: 'have every fragment shader write one colour',
    options: { colour: 'RRGGBB in hexadecimal, by default ff00ff' },
    create: (options) => constantColour(options.has('colour') ? { colour: options.text('colour') } : {}),
  },
  simpleSampling: { summary: 'sample the nearest texel, with no filtering', create: simpleSampling },
  replaceShader: {
    summary: "put a file's code in the place of a shader",
    options: {
      shader: "the id in the name of the shader's exported file",
      file: 'SPIR-V for Vulkan, or else source text',
    },
    create: async (options) => replaceShader({ shader: options.count('shader'), code: await options.file('file') }),
  },
};

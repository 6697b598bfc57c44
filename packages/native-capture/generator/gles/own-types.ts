// What a trace stores beyond the calls' own arguments. docs/opengl-es.md gives the meaning of each.
import type { Type } from '@pvrcbn/format';

export type Fields = Readonly<Record<string, Type>>;

/** From the registry's class of object to its handle type. Contexts share those before `framebuffer`, and no others. */
export const OBJECTS: Readonly<Record<string, string>> = {
  buffer: 'GLBuffer',
  texture: 'GLTexture',
  renderbuffer: 'GLRenderbuffer',
  sampler: 'GLSampler',
  shader: 'GLShader',
  program: 'GLProgram',
  memory: 'GLMemory',
  sync: 'GLsync',
  framebuffer: 'GLFramebuffer',
  'vertex array': 'GLVertexArray',
  'transform feedback': 'GLTransformFeedback',
  'program pipeline': 'GLProgramPipeline',
  query: 'GLQuery',
};
export const EGL_HANDLES = ['EGLDisplay', 'EGLConfig', 'EGLContext', 'EGLSurface', 'EGLImage', 'EGLSync'];

export const UNIONS: Readonly<Record<string, Fields>> = {
  GLPointer: { offset: 'u64', data: 'data' },
  GLReadback: { offset: 'u64', hash: 'u64' },
  GLObject: { texture: 'GLTexture', renderbuffer: 'GLRenderbuffer' },
};

/** Each after those that it holds. */
export const STRUCTS: Readonly<Record<string, Fields>> = {
  EGLAttribute: { name: 'EGLenum', value: 'i64' },
  EGLConfigTraits: {
    red: 'i32',
    green: 'i32',
    blue: 'i32',
    alpha: 'i32',
    depth: 'i32',
    stencil: 'i32',
    samples: 'i32',
    floating: 'u8',
  },
  GLClientAttribute: {
    index: 'u32',
    size: 'i32',
    type: 'GLenum',
    normalized: 'u8',
    integer: 'u8',
    stride: 'i32',
    offset: 'i64',
  },
  GLClientArray: { attributes: { array: 'GLClientAttribute' }, data: 'data' },
  GLAttribute: { name: 'string', type: 'GLenum', location: 'i32' },
  GLUniform: { name: 'string', type: 'GLenum', locations: { array: 'i32' }, units: { array: 'i32' } },
  GLUniformBlock: { name: 'string', binding: 'i32' },
  GLBlockMember: {
    name: 'string',
    storage: 'u8',
    offset: 'i32',
    arrayStride: 'i32',
    matrixStride: 'i32',
    topLevelArrayStride: 'i32',
  },
  GLProgramInterface: {
    attributes: { array: 'GLAttribute' },
    uniforms: { array: 'GLUniform' },
    uniformBlocks: { array: 'GLUniformBlock' },
    storageBindings: { array: 'i32' },
    counterBindings: { array: 'i32' },
  },
  GLImagePlace: {
    texture: 'GLTexture',
    renderbuffer: 'GLRenderbuffer',
    surface: 'EGLSurface',
    image: 'EGLImage',
    target: 'GLenum',
    level: 'i32',
    layer: 'i32',
    width: 'i32',
    height: 'i32',
    internalformat: 'GLenum',
  },
};

const range: Fields = { buffer: 'GLBuffer', offset: 'u64' };

export const OWN_COMMANDS: Readonly<Record<string, Fields>> = {
  carbonGlResizeSurface: { surface: 'EGLSurface', width: 'i32', height: 'i32' },
  carbonGlCropSurface: { surface: 'EGLSurface', width: 'i32', height: 'i32' },
  carbonGlCheckBlocks: { program: 'GLProgram', members: { array: 'GLBlockMember' } },
  carbonGlWriteBuffer: { ...range, runs: 'bytes', data: 'data' },
  carbonGlReadBuffer: { ...range, size: 'u64', hash: 'u64' },
  carbonGlFetchBuffer: { ...range, size: 'u64' },
  carbonGlWriteImage: { place: 'GLImagePlace', data: 'data' },
  carbonGlFetchImage: { place: 'GLImagePlace' },
  carbonGlFetchTexels: {
    place: 'GLImagePlace',
    copyFormat: 'GLenum',
    columns: 'i32',
    rows: 'i32',
    depthStencilMode: 'GLenum',
    shader: 'string',
    texelSize: 'u32',
  },
  carbonGlFetchQuery: { context: 'EGLContext', query: 'GLQuery' },
  carbonGlShowImage: { place: 'GLImagePlace' },
  carbonGlShowTarget: { attachment: 'GLenum' },
  carbonGlTimestamp: {},
  carbonGlUnknownCall: { name: 'string' },
};

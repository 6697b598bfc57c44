// What the registry does not say about parameters. A rule's commands are those whose core names match it whole.
import type { Type } from '@pvrcbn/format';
import type { Member, Shape } from '../api.js';
import { DRAWS, MULTI_DRAWS } from './command-overlay.js';
import type { Parameter } from './tables.js';

export interface Correction extends Partial<Pick<Parameter, 'length' | 'object'>> {
  readonly shape?: Shape;
  /** The enum type of a number that C declares as a plain integer. */
  readonly named?: string;
  readonly binding?: Member['binding'];
}

/** `$` stands for the parameter's name in the C++ statements. */
const custom = (wire: Type, encode: string, decode = ''): Correction => ({
  shape: { kind: 'custom', wire, encode, decode },
});
const omitted: Correction = { shape: { kind: 'omitted' } };
const text = (length: string): Correction => custom('string', `e.text($, ${length});`);
const pixels = (depth: string): Correction => {
  const region = `{width, height, ${depth}, format, type}`;
  return custom(
    'GLPointer',
    `encodePixels(e, $, ${region}, ${depth !== '1'});`,
    `const Upload upload(d, ${region}); $ = upload.pointer;`,
  );
};
const sources = (lengths: string): Correction =>
  custom({ array: 'string' }, `e.texts($, count, ${lengths});`, '$ = d.texts(count);');
const location = (program: string): Correction => custom('i32', 'e.i32($);', `$ = d.location(${program});`);
const copied = (target: string): Correction => custom('GLObject', `e.imageOwner($, ${target});`, '$ = d.imageOwner();');

type Rule = readonly [commands: string, parameters: string, correction: Correction];

const OBJECT_RULES: Rule[] = [
  ['glBeginConditionalRenderNV', 'id', { object: 'query' }],
  ['gl.*Mem.*EXT', 'memory|memoryObjects?', { object: 'memory' }],
  ['glCreateMemoryObjectsEXT', 'memoryObjects', { length: 'n', binding: 'replace' }],
  ['glGen[A-Z].*s', '[a-z]{2,}s', { binding: 'replace' }],
  // A deleted shader or program keeps its name while it is in use, so its id lasts until the name is given out again.
  ['glDelete.*s(EXT)?|glDeleteSync', '[a-zA-Z]{2,}s|sync', { binding: 'forget' }],
  ['eglDestroy(Image|Sync)', 'image|sync', { binding: 'forget' }],
  // Binding a name that was never generated makes an object.
  ['glBind(Buffer.*|Texture|Framebuffer|Renderbuffer|VertexBuffer)', '.*buffer|texture', { binding: 'retrieve' }],
  ['glBeginQuery|glQueryCounterEXT', 'id', { binding: 'retrieve' }],
  ['glCopyImageSubData', 'srcName', copied('srcTarget')],
  ['glCopyImageSubData', 'dstName', copied('dstTarget')],
  ['glObjectLabel|glGetObjectLabel', 'name', custom('u64', 'e.labelled(identifier, $);')],
  ['glLabelObjectEXT|glGetObjectLabelEXT', 'object', custom('u64', 'e.labelled(type, $);')],
  ['gl(Get)?ObjectPtrLabel', 'ptr', { shape: { kind: 'handle', type: 'GLsync' } }],
  ['glGetAttachedShaders', 'shaders', { length: 'written(count)' }],
];

const PROGRAM_RULES: Rule[] = [
  ['glUniform.*', 'location', location('')],
  ['glProgramUniform.*', 'location', location('program')],
  ['glUniformBlockBinding', 'uniformBlockIndex', custom('u32', 'e.u32($);', '$ = d.blockIndex(program);')],
  ['glShaderSource', 'string', sources('length')],
  ['glShaderSource', 'length', omitted],
  ['glCreateShaderProgramv|glTransformFeedbackVaryings', 'strings|varyings', sources('nullptr')],
  ['glGetUniformIndices', 'uniformNames', custom({ array: 'string' }, 'e.texts($, uniformCount, nullptr);')],
  ['glGetUniformIndices|glGetActiveUniformsiv', 'uniformIndices|params', { length: 'uniformCount' }],
  ['glGetn?Uniform(f|i|ui)v', 'params', { length: 'uniformComponents(e, program, location)' }],
  ['glGetActiveUniformBlockiv', 'params', { length: 'blockValueCount(program, uniformBlockIndex, pname)' }],
  ['glGetProgramBinary', 'binary', { length: 'written(length)' }],
];

const DATA_RULES: Rule[] = [
  ['glTex(Sub)?Image2D', 'pixels', pixels('1')],
  ['glTex(Sub)?Image3D', 'pixels', pixels('depth')],
  [
    'glCompressedTex.*',
    'data',
    custom('GLPointer', 'encodeCompressed(e, $, imageSize);', 'const Upload upload(d, imageSize); $ = upload.pointer;'),
  ],
  ['glClearTex(Sub)?ImageEXT', 'data', { length: 'pixelSize(format, type)' }],
  [
    'glReadn?Pixels',
    'pixels|data',
    custom('GLReadback', 'encodeReadback(e, $, {width, height, 1, format, type});', '$ = d.readback();'),
  ],
  ['glDraw.*', 'indices', custom('GLPointer', 'encodeIndices(e, $, count, type);', '$ = d.indices(count, type);')],
  ...[
    ['glMultiDrawElementsEXT', 'primcount'],
    ['glMultiDrawElementsBaseVertexEXT', 'drawcount'],
  ].map(
    ([name, draws]): Rule => [
      name,
      'indices',
      custom(
        { array: 'GLPointer' },
        `encodeIndexLists(e, $, count, type, ${draws});`,
        '$ = d.indexLists(count, size_count, type);',
      ),
    ],
  ),
  ['gl.*Indirect(EXT)?', 'indirect', custom('u64', 'e.u64(uint64_t($));', '$ = decltype($)(d.u64());')],
  ['glVertexAttribI?Pointer', 'pointer', custom('GLPointer', 'encodeArrayPointer(e, $);', '$ = d.arrayPointer();')],
];

const VALUE_RULES: Rule[] = [
  ['gl(Tex|Sampler)Parameteri', 'param', { named: 'GLenum' }],
  ['glTexImage.*', 'internalformat', { named: 'GLenum' }],
  ['gl(Get)?(Tex|Sampler)Parameter.*v|glGetVertexAttrib(f|i|Ii|Iui)v', 'params?', { length: 'valueCount(pname)' }],
  ['glGet(Boolean|Float|Integer|Integer64)v', 'data', { length: 'e.context->answerCount(pname)' }],
  ['glGet(Boolean|Float|Integer|Integer64)i_v(OES)?', 'data', { length: 'valueCount(target)' }],
  ['glGetProgramiv', 'params', { length: 'valueCount(pname)' }],
  ['glGetUnsignedByte.*', 'data', { length: '16' }],
  ['glGetMultisamplefv', 'val', { length: '2' }],
  ['glGetSynciv', 'values', { length: 'std::min(count, 1)' }],
  ['glGetProgramResourceiv', 'params', { length: 'written(length)' }],
  ['glGetInternalformativ', 'params', { length: 'std::min(count, sampleCounts(target, internalformat, pname))' }],
  ['glGetDebugMessageLog', 'sources|types|ids|severities|lengths', { length: 'result' }],
  ['glGetDebugMessageLog', 'messageLog', text('result ? -1 : 0')],
  ['glClearBuffer(f|i|ui)v', 'value', { length: '(buffer == GL_COLOR ? 4 : 1)' }],
  ['glViewportArrayvOES|glScissorArrayvOES|glWindowRectanglesEXT', 'v|box', { length: 'count*4' }],
  ['glDepthRangeArrayfvOES', 'v', { length: 'count*2' }],
  ['glDebugMessageInsert|glPushDebugGroup|glObject(Ptr)?Label', 'buf|message|label', text('length')],
  ['glLabelObjectEXT|gl.*MarkerEXT', 'label|marker', text('length ? length : -1')],
  ['glDebugMessageCallback', 'callback|userParam', omitted],
  ['glGet.*Pointerv', 'params|pointer', omitted],
  ['glEGLImageTargetTexStorageEXT', 'attrib_list', omitted],
];

const EGL_RULES: Rule[] = [
  ['egl.*', 'attrib_list', custom({ array: 'EGLAttribute' }, 'e.attributes($);', '$ = d.attributes<decltype($)>();')],
  ['egl.*', 'attribute|readdraw|engine', { named: 'EGLenum' }],
  ['eglQueryString|eglQueryDeviceStringEXT', 'name', { named: 'EGLenum' }],
  ['eglChooseConfig|eglGetConfigs', 'configs', { length: 'written(num_config)', binding: 'retrieve' }],
  ['eglQueryDevicesEXT', 'devices', omitted],
  ['eglQueryDmaBufFormatsEXT', 'formats', { length: 'std::min(max_formats, written(num_formats))' }],
  [
    'eglQueryDmaBufModifiersEXT',
    'modifiers|external_only',
    { length: 'std::min(max_modifiers, written(num_modifiers))' },
  ],
  ['eglSwapBuffersWithDamageEXT', 'rects', { length: 'n_rects*4' }],
  [
    'eglCreateImage(KHR)?',
    'buffer',
    custom('GLObject', 'encodeImageSource(e, ctx, target, $);', '$ = d.imageSource(ctx);'),
  ],
  ['egl.*', 'display_id|native_.*|win|pixmap|device|callback|set|get|object|label', omitted],
  ['eglCopyBuffers', 'target', omitted],
  ['eglCreatePbufferFromClientBuffer|eglQueryWaylandBufferWL', 'buffer', omitted],
  ['egl.*WaylandDisplayWL', 'display', omitted],
];

export const RULES: readonly Rule[] = [...OBJECT_RULES, ...PROGRAM_RULES, ...DATA_RULES, ...VALUE_RULES, ...EGL_RULES];

/** A value stored after a call's own outputs. `value` is the C++ expression from which the recorder gets it. */
export interface Extra {
  readonly name: string;
  readonly type: Type;
  readonly value: string;
}

/** `Draw` in recorder/gles/client-arrays.h has a member for each of these parameters, in this order. */
const DRAW_MEMBERS = ['first', 'count', 'type', 'indices', 'instancecount', 'basevertex', 'baseinstance'];

export function extrasOf(name: string, params: readonly Parameter[]): Extra[] {
  const has = (wanted: string): boolean => params.some((param) => param.name === wanted);
  if (DRAWS.has(name) || MULTI_DRAWS.has(name)) {
    const element = (member: string): string => (MULTI_DRAWS.has(name) && member !== 'type' ? `${member}[i]` : member);
    const draw = DRAW_MEMBERS.filter(has).map((member) => `.${member} = ${element(member)}`);
    const count = ['primcount', 'drawcount'].find(has) ?? '1';
    const value = `clientArraysOf(e, ${count}, [&](GLsizei i) { return Draw{${draw.join(', ')}}; })`;
    return [{ name: 'clientArrays', type: { array: 'GLClientArray' }, value }];
  }
  if (['glLinkProgram', 'glProgramBinary', 'glCreateShaderProgramv'].includes(name)) {
    const value = `describeProgram(e, ${has('program') ? 'program' : 'result'})`;
    return [{ name: 'linked', type: { optional: 'GLProgramInterface' }, value }];
  }
  const traits: Extra = { name: 'traits', type: { optional: 'EGLConfigTraits' }, value: 'traitsOf(e, dpy, config)' };
  if (name === 'eglCreateContext')
    return [traits, { name: 'api', type: 'EGLenum', value: 'clientApiOf(e, attrib_list)' }];
  if (!/^eglCreate.*Surface/.test(name)) return [];
  const noted = `noteSurface(e, dpy, result, ${name.includes('Pixmap')}, ${name.includes('Window')})`;
  return [
    traits,
    { name: 'width', type: 'i32', value: `${noted}.width` },
    { name: 'height', type: 'i32', value: `${noted}.height` },
  ];
}

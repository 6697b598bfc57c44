// Commands go by their core names here, which stand for their aliases too. The generator checks every name.
import { names, words } from '../names.js';

/** Where hand-written code joins the recorder's generated entry points. An `after` hook runs only if the call succeeded. */
export const RECORDER = {
  before: names(`glUnmapBuffer glFlushMappedBufferRange glDeleteBuffers glEGLImageTargetTexture2DOES
    glEGLImageTargetTexStorageEXT glEGLImageTargetRenderbufferStorageOES`),
  instead:
    names(`glGetError glGetString glGetStringi glGetBooleanv glGetFloatv glGetIntegerv glGetInteger64v glGetProgramiv
    glProgramBinary glShaderBinary glBufferData glBufferStorageEXT glMapBufferRange glMapBufferOES glGetBufferPointerv
    glDebugMessageCallback glGetPointerv eglGetError eglGetProcAddress eglInitialize eglQueryString eglSwapInterval
    eglMakeCurrent`),
  after: names(`glClear glPixelStorei glVertexAttribPointer glVertexAttribIPointer glMapBufferRange glBufferSubData
    glCopyBufferSubData glBindBuffer glBindBufferBase glBindBufferRange glTexBuffer glTexBufferRange glClientWaitSync
    glGetSynciv glTexStorageMem2DEXT glBufferStorageMemEXT glFramebufferTexture2D eglCreateContext eglDestroyContext
    eglTerminate eglReleaseThread eglCreateImage eglCreateImageKHR eglClientWaitSync eglGetSyncAttrib
    eglGetSyncAttribKHR eglQuerySurface glLinkProgram glProgramBinary glCreateShaderProgramv`),
};

export const DRAWS = names(`glDrawArrays glDrawArraysInstanced glDrawArraysInstancedBaseInstanceEXT glDrawElements
  glDrawElementsBaseVertex glDrawElementsInstanced glDrawElementsInstancedBaseVertex glDrawRangeElements
  glDrawRangeElementsBaseVertex glDrawElementsInstancedBaseInstanceEXT glDrawElementsInstancedBaseVertexBaseInstanceEXT`);
export const MULTI_DRAWS = names('glMultiDrawArraysEXT glMultiDrawElementsEXT glMultiDrawElementsBaseVertexEXT');

/** Calls that may use a surface, a mapped buffer or a native buffer, so changes to those are recorded before them. */
export const WORK = new Set([
  ...DRAWS,
  ...MULTI_DRAWS,
  ...words(`glDrawArraysIndirect glDrawElementsIndirect glMultiDrawArraysIndirectEXT glMultiDrawElementsIndirectEXT
    glDispatchCompute glDispatchComputeIndirect glClear glClearBufferfv glClearBufferiv glClearBufferuiv glClearBufferfi
    glBlitFramebuffer glReadPixels glReadnPixels glCopyTexImage2D glCopyTexSubImage2D glCopyTexSubImage3D
    glCopyImageSubData`),
]);

/** Other calls that may use a mapped buffer, or order its use in another context. */
export const USES_MAPPINGS = names(`glTexImage2D glTexImage3D glTexSubImage2D glTexSubImage3D
  glCompressedTexImage2D glCompressedTexImage3D glCompressedTexSubImage2D glCompressedTexSubImage3D glBufferSubData
  glCopyBufferSubData glFenceSync glFlush glFinish glMemoryBarrier eglMakeCurrent eglReleaseThread eglSwapBuffers
  eglSwapBuffersWithDamageEXT eglCreateSync eglCreateSyncKHR eglWaitClient eglWaitGL`);

/** Calls after which the program may see what the device wrote, and GL what was written outside the API. */
export const SYNCHRONISES = names('glFinish eglWaitClient eglWaitGL eglWaitNative');

/** Calls that wait for the device on their way to something else. A program may take them as a sign that work is done. */
export const WAITS_IN_PASSING = names(`glGetQueryObjectuiv glGetQueryObjectivEXT glGetQueryObjecti64vEXT
  glGetQueryObjectui64vEXT glReadPixels glReadnPixels eglSwapBuffers eglSwapBuffersWithDamageEXT eglCopyBuffers`);

/** From each command that can end a frame to the delimiter that selects it. */
export const DELIMITERS: Readonly<Record<string, string>> = {
  eglSwapBuffers: 'eglSwapBuffers',
  eglSwapBuffersWithDamageEXT: 'eglSwapBuffers',
  glFinish: 'glFinish',
  glFlush: 'glFlush',
};

/** Commands that the player makes by hand. */
export const REPLAYED_BY_HAND = names(`glLinkProgram glProgramBinary glCreateShaderProgramv glUseProgram
  glUniformBlockBinding glBindProgramPipeline glActiveShaderProgram glBufferData glBufferStorageEXT glMapBufferRange glMapBufferOES glUnmapBuffer
  glDeleteBuffers glClientWaitSync glGetSynciv glBeginQuery glQueryCounterEXT glGetQueryObjectuiv glReadPixels glReadnPixels
  glDrawRangeElements glDrawRangeElementsBaseVertex glTexStorageMem2DEXT glTexStorageMem3DEXT
  glTexStorageMem2DMultisampleEXT glTexStorageMem3DMultisampleEXT glBufferStorageMemEXT
  glFinish glFlush eglTerminate eglCreateContext eglDestroyContext eglMakeCurrent eglReleaseThread eglCreateWindowSurface
  eglCreatePlatformWindowSurface eglCreatePlatformWindowSurfaceEXT eglCreatePixmapSurface eglCreatePlatformPixmapSurface
  eglCreatePlatformPixmapSurfaceEXT eglCreatePbufferSurface eglDestroySurface eglSwapBuffers
  eglSwapBuffersWithDamageEXT eglBindTexImage eglCreateImage eglCreateImageKHR eglDestroyImage
  eglClientWaitSync eglWaitClient eglWaitGL eglGetSyncAttrib eglGetSyncAttribKHR eglSurfaceAttrib glGetQueryObjectivEXT
  glGetQueryObjecti64vEXT glGetQueryObjectui64vEXT`);

/** Why a replay leaves a command out. Queries, and the rest of EGL, need no entry. */
export const NOT_REPLAYED: Readonly<Record<string, ReadonlySet<string>>> = {
  'it only names things or steers messages': names(`glDebugMessageCallback glDebugMessageControl glDebugMessageInsert
    glPushDebugGroup glPopDebugGroup glObjectLabel glObjectPtrLabel glLabelObjectEXT glInsertEventMarkerEXT
    glPushGroupMarkerEXT glPopGroupMarkerEXT carbonGlUnknownCall`),
  'its objects are virtual': names(`glCreateMemoryObjectsEXT glDeleteMemoryObjectsEXT glMemoryObjectParameterivEXT
    glImportMemoryFdEXT`),
  'the player finishes the work of a context before it changes to another': names('eglWaitSync eglWaitSyncKHR'),
  'it changes nothing': names('glCheckFramebufferStatus glValidateProgram glValidateProgramPipeline'),
};

export function reasonNotReplayed(name: string): string | undefined {
  if (REPLAYED_BY_HAND.has(name)) return undefined;
  if (/^(glGet|glIs|eglGet|eglQuery|eglChoose)/.test(name)) return 'it changes nothing';
  const listed = Object.entries(NOT_REPLAYED).find(([, commands]) => commands.has(name))?.[0];
  return listed ?? (name.startsWith('egl') ? 'the player has its own display, and runs calls in one order' : undefined);
}

import { GL, gles } from '@pvrcbn/native-capture/gles';

const [DISPLAY, SURFACE, CONTEXT] = [1, 2, 3];

/** Makes calls of `[name, args, result]` lists, after those that create a pbuffer of one pixel and a context. */
export function writtenCalls(...calls) {
  const common = { dpy: DISPLAY, traits: { red: 8, green: 8, blue: 8, alpha: 8 } };
  const opening = [
    ['eglGetDisplay', {}, DISPLAY],
    ['eglCreatePbufferSurface', { ...common, width: 1, height: 1 }, SURFACE],
    createContext(CONTEXT),
  ];
  let frame = 0;
  return [...opening, ...calls].map(([name, args, result], number) => {
    const endsFrame = name === 'eglSwapBuffers';
    return gles.create(name, args, { number, frame: endsFrame ? frame++ : frame, endsFrame, result });
  });
}

export function createContext(id: number) {
  const attrib_list = [{ name: GL.EGL_CONTEXT_CLIENT_VERSION, value: 3 }];
  return ['eglCreateContext', { dpy: DISPLAY, attrib_list, api: GL.EGL_OPENGL_ES_API }, id];
}

export const MAKE_CURRENT = ['eglMakeCurrent', { dpy: DISPLAY, draw: SURFACE, read: SURFACE, ctx: CONTEXT }, 1];

/** Shows a native buffer as 10, 20, 30, whose contents changed to that after its EGL image was destroyed. */
export function nativeBufferOutlivingItsImage() {
  const [image, texture, framebuffer] = [10, 11, 12];
  const write = (...texel) => [
    'carbonGlWriteImage',
    { place: { image, width: 1, height: 1 }, data: Uint8Array.from(texel) },
  ];
  const target = GL.GL_READ_FRAMEBUFFER;
  return writtenCalls(
    MAKE_CURRENT,
    ['eglCreateImageKHR', { dpy: DISPLAY, target: GL.EGL_NATIVE_PIXMAP_KHR }, image],
    write(1, 2, 3, 255),
    ['glGenTextures', { n: 1, textures: [texture] }],
    ['glBindTexture', { target: GL.GL_TEXTURE_2D, texture }],
    ['glEGLImageTargetTexture2DOES', { target: GL.GL_TEXTURE_2D, image }],
    ['eglDestroyImageKHR', { dpy: DISPLAY, image }, 1],
    write(10, 20, 30, 255),
    ['glGenFramebuffers', { n: 1, framebuffers: [framebuffer] }],
    ['glBindFramebuffer', { target, framebuffer }],
    ['glFramebufferTexture2D', { target, attachment: GL.GL_COLOR_ATTACHMENT0, textarget: GL.GL_TEXTURE_2D, texture }],
    [
      'glBlitFramebuffer',
      { srcX1: 1, srcY1: 1, dstX1: 1, dstY1: 1, mask: GL.GL_COLOR_BUFFER_BIT, filter: GL.GL_NEAREST },
    ],
    ['eglSwapBuffers', { dpy: DISPLAY, surface: SURFACE }, 1],
  );
}

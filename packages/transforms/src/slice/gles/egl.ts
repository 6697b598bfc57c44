import { type EGLAttribute, GL } from '@pvrcbn/native-capture/gles';
import { forEachInput } from '../../core/handles.js';
import { type Action, type Effects, each } from './action.js';
import { Context, type Current } from './context.js';
import { GlObject } from './gl-object.js';
import { Image } from './image.js';
import { Level } from './level.js';
import { destroying } from './lifetimes.js';
import { COLOR_BUFFER, Surface } from './surfaces.js';
import { defineLevel } from './texture-storage.js';
import { boundTexture } from './textures.js';

const attribute = (list: readonly EGLAttribute[] | null, wanted: number): number =>
  Number(list?.find(({ name }) => name === wanted)?.value ?? 0);

export function needNamed(action: Action): void {
  forEachInput(action.call, (id) => action.object(id, GlObject));
}

function setCurrent({ world, call }: Action, current: Current | undefined): void {
  const old = world.threads.get(call.thread);
  if (current) world.threads.set(call.thread, current);
  else world.threads.delete(call.thread);
  if (old) world.release(old.context);
}

/** A change of context does not depend on what was current before. */
function apartFromContext(action: Action): void {
  action.step.needs = [];
  needNamed(action);
}

function destroy(action: Action, object: GlObject, end?: Action['step']): void {
  action.world.destroyLingering(object, end);
  if (object instanceof Context) action.world.release(object);
}

function shareImage(action: Action, id: number, into: Image | undefined): void {
  const image = action.object(id, Image);
  const level = image?.levels.get(0);
  image?.prepare(action);
  if (!into || !image || !level) return;
  into.replaceStorage(action.step, [[0, level.view(into, 0, level.shape.depth)]]);
}

export const eglEffects: Effects = {
  eglInitialize(action, { dpy }) {
    apartFromContext(action);
    action.object(dpy, GlObject)?.setFact('initialised', action.step);
  },
  eglTerminate(action, { dpy }) {
    apartFromContext(action);
    for (const object of action.world.liveObjects()) {
      if ((object instanceof Context || object instanceof Surface) && object.display === dpy) destroy(action, object);
    }
  },
  eglCreateContext(action, { dpy, share_context, api }, id) {
    apartFromContext(action);
    const context = action.create(id, Context, 'EGLContext');
    context.display = dpy;
    context.recorded = api === GL.EGL_OPENGL_ES_API;
    context.group = action.object(share_context, Context)?.group ?? context.group;
    context.group.contexts.add(context);
  },
  ...each(
    [
      'eglCreateWindowSurface',
      'eglCreatePlatformWindowSurface',
      'eglCreatePlatformWindowSurfaceEXT',
      'eglCreatePixmapSurface',
      'eglCreatePlatformPixmapSurface',
      'eglCreatePlatformPixmapSurfaceEXT',
      'eglCreatePbufferSurface',
    ],
    (action, { dpy, attrib_list, traits, width, height }, id) => {
      apartFromContext(action);
      const surface = action.create(id, Surface, 'EGLSurface');
      surface.display = dpy;
      surface.traits = traits;
      surface.isSrgb = attribute(attrib_list, GL.EGL_GL_COLORSPACE) === GL.EGL_GL_COLORSPACE_SRGB;
      surface.resize(action.step, width, height);
    },
  ),
  carbonGlResizeSurface: (action, { surface, width, height }) =>
    action.object(surface, Surface)?.resize(action.step, width, height),
  carbonGlCropSurface: needNamed,
  eglSurfaceAttrib(action, { surface, attribute }) {
    apartFromContext(action);
    action.object(surface, Surface)?.setFact(`attribute ${attribute}`, action.step);
  },
  ...each(['eglDestroyContext', 'eglDestroySurface', 'eglDestroyImage', 'eglDestroySync'], (action, { dpy }) => {
    action.step.needs = [];
    const objects = destroying(action);
    action.object(dpy, GlObject);
    for (const object of objects) destroy(action, object, action.step);
  }),
  eglMakeCurrent(action, args) {
    apartFromContext(action);
    const { step } = action;
    const context = action.object(args.ctx, Context);
    const [draw, read] = [action.object(args.draw, Surface), action.object(args.read, Surface)];
    setCurrent(action, context?.recorded ? { step, context, draw, read } : undefined);
    if (!context) return;
    action.needEach(context.firstUses);
    if (!context.firstUses.length || (draw && !context.hadSurface)) context.firstUses.push(step);
    if (!draw) return;
    if (!context.hadSurface) draw.prepare(action);
    context.hadSurface = true;
    draw.lastUse = step;
  },
  eglReleaseThread(action) {
    apartFromContext(action);
    setCurrent(action, undefined);
  },
  ...each(['eglSwapBuffers', 'eglSwapBuffersWithDamageEXT'], (action) => {
    needNamed(action);
    const surface = action.current?.draw;
    surface?.prepare(action);
    surface?.levels.get(COLOR_BUFFER)?.read(action);
  }),
  eglBindTexImage(action, args) {
    needNamed(action);
    const surface = action.object(args.surface, Surface);
    const source = surface?.levels.get(COLOR_BUFFER);
    if (!surface || !source || !action.current) return;
    surface.prepare(action);
    action.need(surface.lastUse);
    const texture = boundTexture(action, GL.GL_TEXTURE_2D);
    const [level] = defineLevel(texture, action.split(), GL.GL_TEXTURE_2D, 0, {
      ...source.shape,
      format: GL.GL_RGBA,
      multisampled: false,
    });
    source.read(action);
    level.overwrite(action);
  },
  ...each(['eglCreateImage', 'eglCreateImageKHR'], (action, { target, buffer, attrib_list }, id) => {
    apartFromContext(action);
    const image = action.create(id, Image, 'EGLImage');
    const source = action.object(buffer?.texture ?? buffer?.renderbuffer ?? 0, Image);
    source?.prepare(action);
    const isFace = target >= GL.EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL.EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
    const layer = isFace
      ? target - GL.EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X
      : attribute(attrib_list, GL.EGL_GL_TEXTURE_ZOFFSET);
    const shared = source?.levels.get(attribute(attrib_list, GL.EGL_GL_TEXTURE_LEVEL))?.view(image, layer, 1);
    // The size of a native buffer is not always stated, and nothing depends on it.
    image.replaceStorage(action.step, [
      [0, shared ?? new Level(image, { width: 2 ** 16, height: 2 ** 16, depth: 1, format: 0 })],
    ]);
  }),
  ...each(['glEGLImageTargetTexture2DOES', 'glEGLImageTargetTexStorageEXT'], (action, { target, image }) =>
    shareImage(action, image, boundTexture(action, target)),
  ),
  glEGLImageTargetRenderbufferStorageOES: (action, { image }) =>
    shareImage(action, image, action.bound('renderbuffer', Image)),
  ...each(['eglClientWaitSync', 'eglGetSyncAttrib', 'eglGetSyncAttribKHR', 'eglWaitClient', 'eglWaitGL'], needNamed),
};

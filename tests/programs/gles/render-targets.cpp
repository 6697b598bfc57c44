#include "drawing.h"

static constexpr const char* kStir =
    "uniform sampler2D t; void main() { color = fract(texture(t, uv.yx + 0.07) * 1.3 + vec4(uv, 0.2, 0.4)); }";

CASE(pingPong, "ping-pong", "") {
  Stage stage;
  const Viewer viewer;
  const GLuint stir = newProgram(kCover, kStir);
  constexpr GLenum formats[] = {GL_RGBA8,    GL_RGBA16F,        GL_RGB565, GL_SRGB8_ALPHA8,
                                GL_RGB10_A2, GL_R11F_G11F_B10F, GL_R8};
  std::vector<GLuint> textures, framebuffers;
  for (const GLenum format : formats) {
    for (int side = 0; side < 2; side++) {
      framebuffers.push_back(newFramebuffer(textures.emplace_back(newImage(format))));
      clear(3);
    }
  }
  stage.frames([&](int frame) {
    useTile(0), clear(frame);
    for (size_t pair = 0; pair < std::size(formats); pair++) {
      glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[2 * pair + frame % 2]);
      glViewport(0, 0, 16, 16);
      glBindTexture(GL_TEXTURE_2D, textures[2 * pair + 1 - frame % 2]);
      glUseProgram(stir), cover();
      viewer.show(textures[2 * pair + frame % 2], pair);
    }
  });
}

/** Each texture is made in frame 1, by another route, and only shown afterwards. */
CASE(renderedEarlier, "rendered-earlier", "") {
  EXTENSION(glClearTexSubImageEXT, GLCLEARTEXSUBIMAGEEXT);
  EXTENSION(glTextureViewOES, GLTEXTUREVIEWOES);
  Stage stage;
  const Viewer viewer;
  const GLuint paint =
      newProgram(kCover, "void main() { color = vec4(uv, fract(uv.x * 5.0), 1); gl_FragDepth = uv.x * uv.y; }");
  const GLuint layered =
      newProgram(kCover, R"(layout(binding = 1) uniform samplerCube c; layout(binding = 2) uniform sampler2DArray a;
      void main() { color = uv.x < 0.5 ? texture(c, vec3(uv - 0.5, -1)) : texture(a, vec3(uv, 2)); })");
  const GLuint mips = newImage(GL_RGBA8, 16, 3), resolved = newImage(GL_RGBA8), copied = newTexture(),
               blocks = newImage(GL_RGBA8);
  const GLuint depth = newImage(GL_DEPTH_COMPONENT24), view = generate(glGenTextures),
               samples = generate(glGenRenderbuffers);
  glActiveTexture(GL_TEXTURE1);
  const GLuint cube = newTexture(GL_TEXTURE_CUBE_MAP);
  for (int face = 0; face < 6; face++)
    glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 noise(face, 1024).data());
  glActiveTexture(GL_TEXTURE2);
  const GLuint array = newTexture(GL_TEXTURE_2D_ARRAY);
  glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 16, 16, 3);
  glActiveTexture(GL_TEXTURE0);
  glTextureViewOES(view, GL_TEXTURE_2D, array, GL_RGBA8, 0, 1, 2, 1);
  glBindRenderbuffer(GL_RENDERBUFFER, samples);
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 16, 16);
  GLuint multisampled = 0;
  stage.frames([&](int frame) {
    if (frame == 1) {
      glViewport(0, 0, 16, 16), glUseProgram(paint);
      const GLuint framebuffer = newFramebuffer(mips);
      glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depth, 0);
      glEnable(GL_DEPTH_TEST), clear(0), cover(), glDisable(GL_DEPTH_TEST);
      glBindTexture(GL_TEXTURE_2D, copied);
      glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 4, 4, 8, 8, 0);
      glBindTexture(GL_TEXTURE_2D, mips);
      glGenerateMipmap(GL_TEXTURE_2D);
      glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 2);
      glClearTexSubImageEXT(blocks, 0, 0, 0, 0, 16, 16, 1, GL_RGBA, GL_UNSIGNED_BYTE, noise(1, 4).data());
      glCopyImageSubData(mips, GL_TEXTURE_2D, 1, 0, 0, 0, blocks, GL_TEXTURE_2D, 0, 3, 3, 0, 8, 8, 1);
      glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, cube, 0), cover();
      glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, array, 0, 2), cover();
      glDeleteFramebuffers(1, &framebuffer);
      glBindFramebuffer(GL_FRAMEBUFFER, multisampled = generate(glGenFramebuffers));
      glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, samples), cover();
    }
    useTile(0), clear(frame);
    useTile(15), glUseProgram(paint), cover();
    if (!frame) return;
    const GLuint target = newFramebuffer(resolved);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, multisampled);
    glBlitFramebuffer(0, 0, 16, 16, 0, 0, 16, 16, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glDeleteFramebuffers(1, &target);
    int tile = 0;
    for (const GLuint texture : {mips, resolved, copied, blocks, depth, view}) viewer.show(texture, tile++);
    useTile(tile), glUseProgram(layered), cover();
  });
}

/** Nothing is cleared whole after the first frame, so colour, depth and stencil all carry over. */
static void accumulate(int samples) {
  // Mesa 25 gives a multisampled pbuffer no buffer to read.
  Stage stage(samples ? Stage::window : Stage::pbuffer, samples);
  shapeProgram();
  glEnable(GL_DEPTH_TEST);
  glEnable(GL_STENCIL_TEST);
  glStencilFunc(GL_GREATER, 2, 255);
  glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
  clear(0);
  const auto draw = [&](int frame) {
    const auto vertices = scatter(frame, 18);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, vertices.data());
    glVertexAttrib4fv(1, vertices.data());
    glDrawArrays(GL_TRIANGLES, 0, 6);
    glClearColor(frame % 8 / 8.f, 1, 0, 1);
    glColorMask(GL_FALSE, GL_FALSE, frame == 2, GL_TRUE), glClear(GL_COLOR_BUFFER_BIT), glColorMask(1, 1, 1, 1);
    glScissor(frame % 8 * 8, 0, 8, 8), glEnable(GL_SCISSOR_TEST), glClear(GL_COLOR_BUFFER_BIT),
        glDisable(GL_SCISSOR_TEST);
  };
  if (!samples) return stage.frames(draw);
  // On llvmpipe, what the program reads of a multisampled window is not what the window shows.
  stage.showFrames([&](int frame) {
    draw(frame);
    std::vector<Pixel> pixels(kSize * kSize);
    glReadPixels(0, 0, kSize, kSize, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
  });
}
CASE(neverCleared, "never-cleared", "") { accumulate(0); }
CASE(multisampledSurface, "multisampled-surface", "") { accumulate(4); }

CASE(eglImages, "egl-images", "") {
  EXTENSION(glEGLImageTargetTexture2DOES, GLEGLIMAGETARGETTEXTURE2DOES);
  Stage stage;
  const Viewer viewer;
  const EGLContext other = stage.newContext(EGL_NO_CONTEXT);
  eglMakeCurrent(stage.display, EGL_NO_SURFACE, EGL_NO_SURFACE, other);
  const GLuint source = newImage(GL_RGBA8);
  fillWithNoise(1);
  newFramebuffer(source);
  const EGLAttrib preserved[] = {EGL_IMAGE_PRESERVED, EGL_TRUE, EGL_NONE};
  const EGLImage image =
      eglCreateImage(stage.display, other, EGL_GL_TEXTURE_2D, EGLClientBuffer(uintptr_t(source)), preserved);
  eglMakeCurrent(stage.display, stage.surface, stage.surface, stage.context);
  const GLuint sibling = newTexture();
  glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, image);
  CHECK(eglDestroyImage(stage.display, image));
  stage.frames([&](int frame) {
    clear(frame);
    viewer.show(sibling, 0);
    eglMakeCurrent(stage.display, EGL_NO_SURFACE, EGL_NO_SURFACE, other);
    glScissor(frame % 8 * 2, 0, 2, 9), glEnable(GL_SCISSOR_TEST), clear(frame), glFinish();
    eglMakeCurrent(stage.display, stage.surface, stage.surface, stage.context);
  });
}

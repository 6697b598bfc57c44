#include "drawing.h"

static void store(std::initializer_list<std::pair<GLenum, GLint>> values) {
  for (const auto& [name, value] : values) glPixelStorei(name, value);
}

CASE(pixelStorage, "pixel-storage", "") {
  Stage stage;
  const Viewer viewer;
  const GLuint slices = newProgram(kCover, "uniform sampler3D t; void main() { color = texture(t, vec3(uv, uv.x)); }");
  newTexture(GL_TEXTURE_3D);
  const GLuint rgb = newTexture(), copied = newImage(GL_RGBA8), echoed = newImage(GL_RGBA8);
  const GLuint pixels = newBuffer(GL_COPY_WRITE_BUFFER, 4096);
  store({{GL_UNPACK_ALIGNMENT, 8},
         {GL_UNPACK_ROW_LENGTH, 19},
         {GL_UNPACK_SKIP_PIXELS, 2},
         {GL_UNPACK_SKIP_ROWS, 3},
         {GL_UNPACK_IMAGE_HEIGHT, 11},
         {GL_UNPACK_SKIP_IMAGES, 1}});
  const auto source = noise(1, 4096);
  glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB565, 5, 6, 4, 0, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, source.data());
  glBindTexture(GL_TEXTURE_2D, rgb);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 16, 16, 0, GL_RGB, GL_UNSIGNED_BYTE, source.data());
  stage.frames([&](int frame) {
    clear(frame);
    glBindTexture(GL_TEXTURE_2D, rgb);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 1 + frame % 8, 2, 7, 5, GL_RGB, GL_UNSIGNED_BYTE, noise(frame, 1024).data());
    viewer.show(rgb, 0);
    CHECK(pixelAt(0, 0)[1] == source[3 * 64 + 2 * 3 + 1]);
    useTile(1), glUseProgram(slices), cover();

    // What the last frame packed.
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, pixels);
    glBindTexture(GL_TEXTURE_2D, copied);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, reinterpret_cast<void*>(64));
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    viewer.show(copied, 2);

    store({{GL_PACK_ALIGNMENT, 8}, {GL_PACK_ROW_LENGTH, 21}, {GL_PACK_SKIP_PIXELS, 1}, {GL_PACK_SKIP_ROWS, 2}});
    glBindBuffer(GL_PIXEL_PACK_BUFFER, pixels);
    glReadPixels(0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, reinterpret_cast<void*>(32));
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    std::vector<uint8_t> read = noise(frame, 4096);
    store({{GL_PACK_REVERSE_ROW_ORDER_ANGLE, frame % 2}, {GL_PACK_SKIP_ROWS, frame % 2 ? 0 : 2}});
    glReadPixels(3, 1, 15, 9, GL_RGBA, GL_UNSIGNED_BYTE, read.data());
    store({{GL_PACK_REVERSE_ROW_ORDER_ANGLE, 0},
           {GL_PACK_ROW_LENGTH, 0},
           {GL_PACK_SKIP_PIXELS, 0},
           {GL_PACK_SKIP_ROWS, 0}});
    glBindTexture(GL_TEXTURE_2D, echoed);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, read.data());
    viewer.show(echoed, 3);
  });
}

CASE(compressed, "compressed", "") {
  Stage stage;
  const Viewer viewer;
  const GLuint etc = newTexture();
  glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 16, 16, 0, 128, noise(1, 128).data());
  const GLuint dxt = newImage(GL_COMPRESSED_RGBA_S3TC_DXT5_EXT);
  const GLuint blocks = newBuffer(GL_PIXEL_UNPACK_BUFFER, 512, noise(2, 512).data());
  glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 16, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 256,
                            reinterpret_cast<void*>(48));
  glDeleteBuffers(1, &blocks);
  stage.frames([&](int frame) {
    clear(frame);
    glBindTexture(GL_TEXTURE_2D, etc);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, frame % 4 * 4, 4, 4, 8, GL_COMPRESSED_RGB8_ETC2, 16,
                              noise(frame, 16).data());
    viewer.show(etc, 0);
    viewer.show(dxt, 1);
  });
}

// Stands for another vendor's EGL and OpenGL ES. The recorder finds every other function where it would have.
#include <cstdio>

extern "C" const char* eglQueryString(void*, int) { return "from the host library"; }
extern "C" unsigned eglSwapInterval(void*, int interval) { return printf("swap interval %d\n", interval) > 0; }
extern "C" const char* glGetString(unsigned) { return "OpenGL ES 3.2 from the host library"; }

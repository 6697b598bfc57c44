file(GLOB sources CONFIGURE_DEPENDS *.cpp ../../core/gles/*.cpp)
target_sources(carbon-recorder PRIVATE ${sources})
add_generated(carbon-recorder COLD gles/entry-points.cpp gles/signatures.cpp)

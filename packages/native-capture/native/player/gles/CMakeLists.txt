file(GLOB sources CONFIGURE_DEPENDS *.cpp ../../core/gles/*.cpp)
target_sources(carbon-playing PRIVATE ${sources})
add_generated(carbon-playing COLD gles/handlers.cpp)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(carbon-playing PRIVATE ${sources})
add_generated(carbon-playing COLD opencl/handlers.cpp)

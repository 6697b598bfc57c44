file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(carbon-recorder PRIVATE ${sources})
add_generated(carbon-recorder COLD opencl/entry-points.cpp opencl/signatures.cpp)

find_library(OPENCL_LOADER NAMES OpenCL libOpenCL.so.1 REQUIRED)
find_library(EGL_LIBRARY EGL REQUIRED)
find_library(GLES_LIBRARY GLESv2 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp script/*.cpp)
add_executable(opencl-cases ${sources})
set_target_properties(opencl-cases PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(opencl-cases PRIVATE -O0)
target_link_libraries(opencl-cases PRIVATE "${OPENCL_LOADER}" "${EGL_LIBRARY}" "${GLES_LIBRARY}" Threads::Threads)

# It links no OpenCL library.
add_executable(opencl-dlopen dlopen/main.cpp)
target_link_libraries(opencl-dlopen PRIVATE ${CMAKE_DL_LIBS})

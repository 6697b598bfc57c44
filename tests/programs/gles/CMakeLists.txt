find_library(EGL EGL REQUIRED)
find_library(GLES GLESv2 REQUIRED)
find_library(X11 X11 REQUIRED)

file(GLOB gles_sources CONFIGURE_DEPENDS *.cpp)
add_executable(gles-cases ${gles_sources})
set_target_properties(gles-cases PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(gles-cases PRIVATE -O0)
target_include_directories(gles-cases SYSTEM PRIVATE "${VULKAN_HEADERS}")
target_link_libraries(gles-cases PRIVATE "${EGL}" "${GLES}" "${X11}" "${VULKAN_LOADER}" Threads::Threads ${CMAKE_DL_LIBS})

add_library(gles-host-library MODULE host-library/host-library.cpp)
set_target_properties(gles-host-library PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")

add_library(gles-plug-in MODULE plug-in/plug-in.cpp)
set_target_properties(gles-plug-in PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
target_link_libraries(gles-plug-in PRIVATE -l:libGL.so.1 ${CMAKE_DL_LIBS})
target_compile_definitions(gles-cases PRIVATE PLUG_IN="${CMAKE_BINARY_DIR}/libgles-plug-in.so")
target_link_options(gles-cases PRIVATE -Wl,--export-dynamic-symbol=registerPlugIn)

add_executable(gles-script script/interpreter.cpp)
target_link_libraries(gles-script PRIVATE "${EGL}" "${GLES}" Threads::Threads)

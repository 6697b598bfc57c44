cmake_minimum_required(VERSION 3.20)
project(test-programs CXX)

set(CMAKE_CXX_STANDARD 20)
add_compile_options(-O1 -Wall -Wextra -Werror -Wno-missing-field-initializers)

get_filename_component(fetched_headers "${CMAKE_CURRENT_SOURCE_DIR}/../../.tools/vulkan-1.4/include" ABSOLUTE)
set(VULKAN_HEADERS "${fetched_headers}" CACHE PATH "The folder that holds vulkan/vulkan_core.h, 1.4 or later")
if(NOT EXISTS "${VULKAN_HEADERS}/vulkan/vulkan_core.h")
  message(FATAL_ERROR "No Vulkan headers in ${VULKAN_HEADERS}: run scripts/fetch-vulkan-1.4.sh")
endif()
find_program(GLSLANG glslangValidator REQUIRED)
find_library(VULKAN_LOADER NAMES vulkan libvulkan.so.1 REQUIRED)
find_library(XCB xcb REQUIRED)
find_package(Threads REQUIRED)

# shaders/NAME.STAGE becomes the array spirv::NAME_STAGE.
file(GLOB shaders CONFIGURE_DEPENDS shaders/*.comp shaders/*.frag shaders/*.geom shaders/*.vert)
file(GLOB shader_includes CONFIGURE_DEPENDS shaders/*.glsl)
foreach(shader IN LISTS shaders)
  get_filename_component(name "${shader}" NAME)
  string(MAKE_C_IDENTIFIER "${name}" array)
  set(header "${CMAKE_CURRENT_BINARY_DIR}/${name}.h")
  add_custom_command(
    OUTPUT "${header}"
    COMMAND "${GLSLANG}" --quiet --target-env vulkan1.1 --vn ${array} -o "${header}" "${shader}"
    DEPENDS "${shader}" ${shader_includes}
    VERBATIM)
  list(APPEND shader_headers "${header}")
  string(APPEND include_lines "#include \"${name}.h\"\n")
endforeach()
file(CONFIGURE OUTPUT spirv.h CONTENT "#pragma once\n#include <cstdint>\nnamespace spirv {\n${include_lines}}\n")

file(GLOB sources CONFIGURE_DEPENDS framework/*.cpp cases/*.cpp script/*.cpp)
add_executable(vulkan-cases ${sources} ${shader_headers})
target_include_directories(vulkan-cases PRIVATE . "${CMAKE_CURRENT_BINARY_DIR}")
target_include_directories(vulkan-cases SYSTEM PRIVATE "${VULKAN_HEADERS}")
target_precompile_headers(vulkan-cases PRIVATE framework/framework.h)
target_link_libraries(vulkan-cases PRIVATE "${VULKAN_LOADER}" "${XCB}" Threads::Threads)

add_library(witness MODULE witness/witness.cpp witness/pending-presents.cpp)
target_include_directories(witness SYSTEM PRIVATE "${VULKAN_HEADERS}")
target_link_libraries(witness PRIVATE "${XCB}" ${CMAKE_DL_LIBS})

# The programs of the other APIs.
file(GLOB projects CONFIGURE_DEPENDS */CMakeLists.txt)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
foreach(file IN LISTS projects)
  get_filename_component(folder "${file}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()

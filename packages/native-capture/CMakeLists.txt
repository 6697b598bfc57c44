cmake_minimum_required(VERSION 3.20)
project(carbon CXX)

set(CARBON_APIS vulkan gles opencl CACHE STRING "The APIs to build")
set(CARBON_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
set(GENERATED "${CMAKE_SOURCE_DIR}/build/generated")
find_package(Threads REQUIRED)

include_directories(native "${GENERATED}")
add_compile_options(-O2 -Wall -Wextra -Werror -Wno-missing-field-initializers -ffunction-sections -fdata-sections)
add_link_options(-Wl,--gc-sections)
if(CARBON_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=${CARBON_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # Instrumented code makes GCC see uninitialised values in every std::optional.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=${CARBON_SANITIZE})
endif()

# Adds generated files to a target. Those after COLD run seldom, and compile far sooner with less optimisation.
function(add_generated target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" COLD)
  foreach(name IN LISTS given_UNPARSED_ARGUMENTS given_COLD)
    set(options -Wno-unused -Wno-unused-parameter -Wno-address -Wno-misleading-indentation)
    if(name IN_LIST given_COLD)
      list(APPEND options -O1)
    endif()
    target_sources(${target} PRIVATE "${GENERATED}/${name}")
    set_source_files_properties("${GENERATED}/${name}" TARGET_DIRECTORY ${target} PROPERTIES COMPILE_OPTIONS "${options}")
  endforeach()
endfunction()

# Adds the folder of each chosen API that has one, under the current folder.
function(add_api_folders)
  foreach(api IN LISTS CARBON_APIS)
    if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${api}/CMakeLists.txt")
      add_subdirectory(${api})
    endif()
  endforeach()
endfunction()

file(GLOB core_sources CONFIGURE_DEPENDS native/core/*.cpp)
add_library(carbon-core STATIC ${core_sources})

add_subdirectory(native/recorder)
add_subdirectory(native/player)
add_subdirectory(native/doctor)
add_subdirectory(native/test)

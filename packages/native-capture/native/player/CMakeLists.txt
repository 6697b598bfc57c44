# Each API's folder adds its files to carbon-playing.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(carbon-playing OBJECT ${sources})
target_link_libraries(carbon-playing PUBLIC carbon-core Threads::Threads ${CMAKE_DL_LIBS})
add_api_folders()

# wayland-scanner writes the protocols' functions and tables, which wayland-window.cpp includes.
find_program(WAYLAND_SCANNER wayland-scanner REQUIRED)
foreach(path wayland/wayland.xml wayland-protocols/stable/xdg-shell/xdg-shell.xml)
  get_filename_component(name ${path} NAME_WE)
  find_file(${name}_xml ${path} PATH_SUFFIXES share REQUIRED)
  set(stem "${CMAKE_CURRENT_BINARY_DIR}/${name}-protocol")
  add_custom_command(
    OUTPUT "${stem}.h" "${stem}.inc"
    COMMAND "${WAYLAND_SCANNER}" --include-core-only client-header "${${name}_xml}" "${stem}.h"
    COMMAND "${WAYLAND_SCANNER}" private-code "${${name}_xml}" "${stem}.inc"
    DEPENDS "${${name}_xml}"
    VERBATIM)
  target_sources(carbon-playing PRIVATE "${stem}.h" "${stem}.inc")
endforeach()
# The tables are C, and C++ warns of the visibility that they ask for.
set_source_files_properties(wayland-window.cpp PROPERTIES
  INCLUDE_DIRECTORIES "${CMAKE_CURRENT_BINARY_DIR}" COMPILE_OPTIONS -Wno-attributes)

add_executable(carbon-player entry/main.cpp entry/read-ahead.cpp entry/supervision.cpp)
target_link_libraries(carbon-player PRIVATE carbon-playing)

# The recorder loads this into the recorded program, whose own C++ runtime it must not meet.
add_library(carbon-player-library MODULE entry/play-inside.cpp)
set_target_properties(carbon-player-library PROPERTIES OUTPUT_NAME carbon-player)
target_link_libraries(carbon-player-library PRIVATE carbon-playing)
target_link_options(carbon-player-library PRIVATE -Wl,-z,defs "-Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/entry/exports.map")
if(NOT CARBON_SANITIZE)
  target_link_options(carbon-player-library PRIVATE -static-libstdc++ -static-libgcc)
endif()

add_subdirectory(fuzz)

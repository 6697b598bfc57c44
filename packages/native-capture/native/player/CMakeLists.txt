# Each API's folder adds its files to carbon-playing.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(carbon-playing OBJECT ${sources})
target_link_libraries(carbon-playing PUBLIC carbon-core Threads::Threads ${CMAKE_DL_LIBS})
add_api_folders()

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

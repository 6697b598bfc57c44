# The part that knows no API, which the probes in ../test link too.
file(GLOB sources CONFIGURE_DEPENDS *.cpp live/*.cpp options/*.cpp)
add_library(carbon-recorder-core OBJECT ${sources})
find_library(DEFLATE libdeflate.a REQUIRED)
target_link_libraries(carbon-recorder-core PUBLIC carbon-core Threads::Threads ${CMAKE_DL_LIBS} ${DEFLATE})

file(GLOB sources CONFIGURE_DEPENDS interception/*.cpp memory/*.cpp)
add_library(carbon-recorder SHARED ${sources})
target_link_libraries(carbon-recorder PRIVATE carbon-recorder-core)
# A loader unloads a layer with its last instance, and the recording must outlive that.
target_link_options(carbon-recorder PRIVATE -Wl,-z,nodelete -Wl,-z,defs -Wl,-Bsymbolic)
if(NOT CARBON_SANITIZE)
  # The program may bring another C++ runtime or deflate library, so ours are linked in and never exported.
  target_link_options(carbon-recorder PRIVATE -static-libstdc++ -static-libgcc -Wl,--exclude-libs,ALL
                      "-Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
endif()
add_api_folders()

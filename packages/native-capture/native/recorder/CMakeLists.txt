file(GLOB sources CONFIGURE_DEPENDS *.cpp interception/*.cpp live/*.cpp memory/*.cpp options/*.cpp)
add_library(carbon-recorder SHARED ${sources})
find_library(DEFLATE libdeflate.a REQUIRED)
target_link_libraries(carbon-recorder PRIVATE carbon-core Threads::Threads ${CMAKE_DL_LIBS} ${DEFLATE})
# A loader unloads a layer with its last instance, and the recording must outlive that.
target_link_options(carbon-recorder PRIVATE -Wl,-z,nodelete -Wl,-z,defs -Wl,-Bsymbolic)
if(NOT CARBON_SANITIZE)
  # The program may bring another C++ runtime or deflate library, so ours are linked in and never exported.
  target_link_options(carbon-recorder PRIVATE -static-libstdc++ -static-libgcc -Wl,--exclude-libs,ALL
                      "-Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
endif()
add_api_folders()

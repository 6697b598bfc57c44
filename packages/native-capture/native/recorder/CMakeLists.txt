file(GLOB sources CONFIGURE_DEPENDS *.cpp memory/*.cpp)
add_library(carbon-recorder SHARED ${sources})
target_link_libraries(carbon-recorder PRIVATE carbon-core Threads::Threads ${CMAKE_DL_LIBS})
# A loader unloads a layer with its last instance, and the recording must outlive that.
target_link_options(carbon-recorder PRIVATE -Wl,-z,nodelete -Wl,-z,defs -Wl,-Bsymbolic)
add_api_folders()

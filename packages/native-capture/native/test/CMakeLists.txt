# Each file is a program that a test in ../../test drives.
file(GLOB probes CONFIGURE_DEPENDS *-probe.cpp)
foreach(probe IN LISTS probes)
  get_filename_component(name "${probe}" NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL "${probe}")
  target_link_libraries(${name} PRIVATE carbon-core Threads::Threads)
  list(APPEND names ${name})
endforeach()
add_custom_target(probes DEPENDS ${names})

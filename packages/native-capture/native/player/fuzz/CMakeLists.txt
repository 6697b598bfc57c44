# With Clang and CARBON_SANITIZE=fuzzer-no-link,address,undefined these are libFuzzer programs. Otherwise they run
# the files that they are given.
function(add_fuzz_target name library)
  add_executable(${name} EXCLUDE_FROM_ALL ${name}.cpp)
  target_link_libraries(${name} PRIVATE ${library})
  if(CARBON_SANITIZE MATCHES fuzzer)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(${name} PRIVATE run-inputs.cpp)
  endif()
endfunction()

add_fuzz_target(fuzz-frame-spec carbon-core)
if(vulkan IN_LIST CARBON_APIS)
  add_fuzz_target(fuzz-player carbon-playing)
  # The mock driver answers hundreds of commands with one function.
  target_compile_options(fuzz-player PRIVATE -Wno-cast-function-type $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=function>)
  cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL add_dependencies probes fuzz-player)
endif()

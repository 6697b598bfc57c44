# Programs that need the recorder, or one of its options, to pass. They borrow the framework of vulkan-cases.
add_executable(vulkan-probes answers.cpp entry-points.cpp forgiven.cpp frame-ends.cpp mappings.cpp newer-driver.cpp
               shared-memory.cpp several-surfaces.cpp
               "$<FILTER:$<TARGET_OBJECTS:vulkan-cases>,INCLUDE,/framework/>")
add_dependencies(vulkan-probes vulkan-cases)
target_include_directories(vulkan-probes PRIVATE .. "${CMAKE_BINARY_DIR}")
target_include_directories(vulkan-probes SYSTEM PRIVATE "${VULKAN_HEADERS}")
target_precompile_headers(vulkan-probes REUSE_FROM vulkan-cases)
target_link_libraries(vulkan-probes PRIVATE "${VULKAN_LOADER}" "${XCB}" Threads::Threads)

add_library(capable-device MODULE capable-device.cpp)
target_include_directories(capable-device SYSTEM PRIVATE "${VULKAN_HEADERS}")
set_target_properties(capable-device PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")

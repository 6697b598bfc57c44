add_library(other-device MODULE other-device.cpp)
target_include_directories(other-device SYSTEM PRIVATE "${VULKAN_HEADERS}")
set_target_properties(other-device PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")

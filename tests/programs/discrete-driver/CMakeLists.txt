add_library(discrete-driver MODULE discrete-driver.cpp)
target_include_directories(discrete-driver SYSTEM PRIVATE "${VULKAN_HEADERS}")
target_link_libraries(discrete-driver PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(discrete-driver PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")

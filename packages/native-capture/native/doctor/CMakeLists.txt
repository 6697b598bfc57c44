add_executable(carbon-probe probe.cpp)
target_link_libraries(carbon-probe PRIVATE ${CMAKE_DL_LIBS})

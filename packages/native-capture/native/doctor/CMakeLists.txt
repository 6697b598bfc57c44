add_executable(carbon-probe probe.cpp ../recorder/memory/write-protect-watcher.cpp)
target_link_libraries(carbon-probe PRIVATE carbon-core ${CMAKE_DL_LIBS})

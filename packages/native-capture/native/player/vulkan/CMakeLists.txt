file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(carbon-playing PRIVATE ${sources})
add_generated(carbon-playing vulkan/handlers.cpp COLD vulkan/decoders.cpp vulkan/facts.cpp vulkan/player-names.cpp)

# Vulkan's types take longer to compile than any one of these files, so they are compiled together.
set_target_properties(carbon-playing PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${sources} TARGET_DIRECTORY carbon-playing PROPERTIES UNITY_GROUP vulkan)
